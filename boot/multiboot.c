/* The message from GRUB, or from QEMU's -kernel (Multiboot 0.6.96, 3.3). */
#include "boot/boot.h"
#include "lib/log.h"
#include "lib/string.h"

#define LOADER_MAGIC     0x2BADB002
#define HAS_COMMAND_LINE (1u << 2)
#define HAS_MEMORY_MAP   (1u << 6)
#define HAS_LOADER_NAME  (1u << 9)
#define AVAILABLE_RAM    1

#define MAPPABLE_FRAMES ((DIRECT_MAP_END - KERNEL_BASE) / PAGE_SIZE)

struct multiboot_info {
	uint32_t flags, lower_kib, upper_kib, boot_device;
	paddr_t command_line;
	uint32_t modules[2], symbols[4];
	uint32_t map_length;
	paddr_t map;
	uint32_t drives[2], configuration;
	paddr_t loader_name;
};

struct map_entry {
	uint32_t size; /* of the rest */
	uint64_t start, length;
	uint32_t type;
} __attribute__((packed));

extern char image_start[], image_end[];

static void add_range(struct boot_facts *facts, pfn_t first, pfn_t end)
{
	if (first < end && facts->free_ranges < BOOT_RANGES)
		facts->free_ram[facts->free_ranges++] = (struct ram_range){ first, end - first };
}

/* Adds the whole frames of an entry, but for the kernel's and frame 0, which stands for none. */
static void add_ram(struct boot_facts *facts, const struct map_entry *entry)
{
	pfn_t image_first = kernel_to_physical(image_start) / PAGE_SIZE;
	pfn_t after_image = DIVIDE_UP(kernel_to_physical(image_end), PAGE_SIZE);
	uint64_t first = MAX(DIVIDE_UP(entry->start, PAGE_SIZE), 1);
	uint64_t end = (entry->start + entry->length) / PAGE_SIZE;

	if (end > MAPPABLE_FRAMES) {
		facts->unused_mib += DIVIDE_UP(end - MAX(first, MAPPABLE_FRAMES), MIB / PAGE_SIZE);
		end = MAPPABLE_FRAMES;
	}
	if (first >= end)
		return;
	add_range(facts, first, MIN(end, image_first));
	add_range(facts, MAX(first, after_image), end);
}

/* QEMU puts the kernel's path, which may have spaces in it, before the settings. GRUB does not. */
static const char *skip_kernel_path(const char *line)
{
	const char *space = strchr(line, ' ');
	const char *setting = space ? strchr(space, '=') : NULL;

	if (!setting)
		return "";
	while (*setting != ' ')
		setting--;
	return setting;
}

static const char *find_settings(const struct multiboot_info *info)
{
	if (!(info->flags & HAS_COMMAND_LINE))
		return "";

	const char *line = physical_to_kernel(info->command_line);
	if ((info->flags & HAS_LOADER_NAME) &&
	    !strcmp(physical_to_kernel(info->loader_name), "qemu"))
		return skip_kernel_path(line);
	return line;
}

void multiboot_read(uint32_t magic, paddr_t message, struct boot_facts *facts)
{
	const struct multiboot_info *info = physical_to_kernel(message);

	if (magic != LOADER_MAGIC || !(info->flags & HAS_MEMORY_MAP))
		panic("the boot loader gave no Multiboot memory map");
	for (uint32_t at = 0; at < info->map_length;) {
		const struct map_entry *entry = physical_to_kernel(info->map + at);

		if (entry->type == AVAILABLE_RAM)
			add_ram(facts, entry);
		at += sizeof(entry->size) + entry->size;
	}

	const char *settings = find_settings(info);
	if (strlen(settings) >= sizeof(facts->settings))
		log_refusal("the settings are too long: at most 1023 characters fit");
	string_copy(facts->settings, settings, sizeof(facts->settings));
}
