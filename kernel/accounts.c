/* The @stat lines, which the launcher turns into its --stats file. */
#include "kernel/accounts.h"

#include "drivers/disk.h"
#include "kernel/thread.h"
#include "lib/event.h"
#include "lib/log.h"
#include "lib/setting.h"
#include "mm/alloc/kmalloc.h"
#include "mm/measure/vm.h"
#include "mm/swap/swap.h"

struct accounts accounts_take(void)
{
	struct vm_totals totals;

	vm_settle();
	vm_audit();
	vm_count(&totals);
	return (struct accounts){
		.free_frames = totals.free - totals.free_list,
		.swap_frames = swap_count_frames(),
		.used_slots = totals.swap_total - totals.swap_free,
		.objects = kernel_objects,
	};
}

static void report(const char *name, int64_t number)
{
	log_line("@stat %s %lld", name, number);
}

static void report_cpu(void)
{
	struct cpu_usage usage;

	scheduler_usage(&usage);
	report("uptime_ms", clock_ns() / NS_PER_MS);
	report("cpu_user_ms", usage.user_ns / NS_PER_MS);
	report("cpu_system_ms", usage.system_ns / NS_PER_MS);
	report("cpu_daemon_ms", usage.daemon_ns / NS_PER_MS);
	report("cpu_idle_ms", usage.idle_ns / NS_PER_MS);
	report("switches", usage.switches);
	report("interrupts", usage.interrupts);
}

static void report_disk(const struct disk *disk)
{
	log_line("@stat %s_reads %u", disk->name, disk->commands[DISK_READ]);
	log_line("@stat %s_writes %u", disk->name, disk->commands[DISK_WRITE]);
	log_line("@stat %s_busy_ms %llu", disk->name, disk->busy_ns / NS_PER_MS);
}

void accounts_report(const struct accounts *before)
{
	struct accounts after = accounts_take();
	int for_swap = (int)(after.swap_frames - before->swap_frames); /* swapon and swapoff last */
	int frames = (int)(before->free_frames - after.free_frames) - for_swap;
	int slots = (int)(after.used_slots - before->used_slots);
	int objects = (int)(after.objects - before->objects) - for_swap;

	report("free_kib_at_start", before->free_frames * KIB_PER_PAGE);
	for (int kind = 0; kind < EVENT_KIND_COUNT; kind++)
		if (event_counter_names[kind])
			report(event_counter_names[kind], event_counts[kind]);
	report_cpu();
	for (int place = 0; place < DISK_COUNT; place++)
		if (disk_at(place))
			report_disk(disk_at(place));
	report("leaked_frames", frames);
	report("leaked_slots", slots);
	report("leaked_objects", objects);
	if (checking && (frames || slots || objects))
		panic("leaked %d frames, %d swap slots and %d kernel objects", frames, slots,
		      objects);
}
