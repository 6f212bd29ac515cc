/*
 * The descriptor tables. The CPU adds a segment's base to every address before paging sees it, and
 * checks the segment's limit and rights. With base 0 and no limit, only the paging is left.
 */
#include "kernel/cpu/segment.h"

#include "boot/boot.h"
#include "mm/pagetable.h"

/* Intel SDM volume 3, table 3-2. */
#define SEGMENT_LDT  (2u << 8)
#define SEGMENT_TASK (9u << 8)

#define INDEX(selector) ((selector) / 8)

/* A task-state segment (figure 7-2). */
struct task {
	uint32_t previous, esp0, ss0, inner_stacks[4];
	uint32_t cr3, eip, eflags, eax, ecx, edx, ebx, esp, ebp, esi, edi;
	uint32_t es, cs, ss, ds, fs, gs, ldt;
	uint16_t trap, port_map;
};

static uint64_t gdt[INDEX(DOUBLE_FAULT_SELECTOR) + 1];

/* Threads are switched by software, so one task serves for all. Programs may use no ports. */
static struct task task = { .ss0 = KERNEL_DS, .port_map = sizeof(struct task) };
static struct task double_fault_task;

uint64_t segment_descriptor(uint32_t base, uint32_t limit, uint32_t flags)
{
	uint32_t high = (base & 0xFF000000) | (limit & 0xF0000) | flags | (base >> 16 & 0xFF);

	return (uint64_t)high << 32 | base << 16 | (limit & 0xFFFF);
}

static void set_flat(uint16_t selector, uint32_t flags)
{
	flags |= SEGMENT_PRESENT | SEGMENT_MEMORY | SEGMENT_WRITABLE | SEGMENT_ACCESSED;
	gdt[INDEX(selector)] =
		segment_descriptor(0, SEGMENT_MAX_LIMIT, flags | SEGMENT_32_BIT | SEGMENT_IN_PAGES);
}

static void set_system(uint16_t selector, const void *base, size_t size, uint32_t type)
{
	gdt[INDEX(selector)] =
		segment_descriptor((uintptr_t)base, size - 1, SEGMENT_PRESENT | type);
}

void segment_init(void (*on_double_fault)(void))
{
	struct table_register place = { sizeof(gdt) - 1, gdt };

	double_fault_task = (struct task){
		.cr3 = kernel_to_physical(kernel_directory),
		.eip = (uintptr_t)on_double_fault,
		.esp = (uintptr_t)boot_stack + BOOT_STACK_SIZE,
		.cs = KERNEL_CS,
		.ss = KERNEL_DS,
		.ds = KERNEL_DS,
		.es = KERNEL_DS,
	};
	set_flat(KERNEL_CS, SEGMENT_CODE);
	set_flat(KERNEL_DS, 0);
	set_flat(USER_CS, SEGMENT_USER | SEGMENT_CODE);
	set_flat(USER_DS, SEGMENT_USER);
	set_system(TASK_SELECTOR, &task, sizeof(task), SEGMENT_TASK);
	set_system(DOUBLE_FAULT_SELECTOR, &double_fault_task, sizeof(task), SEGMENT_TASK);

	__asm__ volatile("lgdt %0; ljmp %1, $1f; 1:" : : "m"(place), "i"(KERNEL_CS) : "memory");
	__asm__ volatile("mov %0, %%ss; mov %0, %%ds; mov %0, %%es" : : "r"(KERNEL_DS));
	__asm__ volatile("mov %0, %%fs; mov %0, %%gs; lldt %w0" : : "r"(0));
	__asm__ volatile("ltr %w0" : : "r"(TASK_SELECTOR));
}

void segment_set_kernel_stack(void *top)
{
	task.esp0 = (uintptr_t)top;
}

void segment_faulted_at(uint32_t *eip, uint32_t *ebp)
{
	*eip = task.eip;
	*ebp = task.ebp;
}

void segments_load(const struct segments *segments)
{
	for (int i = 0; i < TLS_COUNT; i++)
		gdt[TLS_FIRST + i] = segments->tls[i];
}

void segment_load_local_table(const uint64_t *descriptors, size_t size)
{
	gdt[INDEX(LDT_SELECTOR)] = 0;
	if (descriptors)
		set_system(LDT_SELECTOR, descriptors, size, SEGMENT_LDT);
	__asm__ volatile("lldt %w0" : : "r"(descriptors ? LDT_SELECTOR : 0) : "memory");
}
