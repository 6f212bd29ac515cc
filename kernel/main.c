/* From the boot loader to the first process, and from the last process to the power switch. */
#include "kernel/main.h"

#include "boot/boot.h"
#include "drivers/console.h"
#include "drivers/disk.h"
#include "drivers/pic.h"
#include "drivers/pit.h"
#include "kernel/accounts.h"
#include "kernel/panic.h"
#include "kernel/scheduler.h"
#include "kernel/trace.h"
#include "lib/log.h"
#include "lib/plug.h"
#include "lib/setting.h"
#include "mm/measure/vm.h"

#define STILL_RUNNING (-1)

static int exit_status = STILL_RUNNING;

void kernel_shut_down(int status)
{
	if (exit_status == STILL_RUNNING)
		exit_status = status;
	wake_up(&exit_status);
}

static void run_processes(void)
{
	if (process_start_init())
		kernel_shut_down(STATUS_KERNEL_FAILED);
	while (exit_status == STILL_RUNNING)
		sleep_on(&exit_status);
	process_kill_all();
}

/* The rest of the start needs the disks, and so a thread that can sleep. */
static void first_thread(void)
{
	disk_init();
	vm_start();
	trace_start();
	if (fs_start())
		log_exit(STATUS_KERNEL_FAILED);

	struct accounts before = accounts_take();
	log_line("%u KiB of memory are free", before.free_frames * KIB_PER_PAGE);
	panic_rehearse();
	run_processes();
	fs_stop();
	accounts_report(&before);
	log_exit(exit_status);
}

static void apply_settings(char *line)
{
	char why[2048];

	if (!setting_set_all(line, why, sizeof(why)))
		log_refusal(why);
}

void kernel_main(uint32_t magic, paddr_t message)
{
	struct boot_facts facts = { 0 };

	segment_init(panic_double_fault);
	trap_init();
	pic_init(TRAP_FIRST_IRQ);
	console_init();
	log_line("Twohand is starting");
	fpu_init();
	clock_init();

	for (size_t i = 0; plugs_start + i < plugs_end; i++)
		plugs_start[i]();
	multiboot_read(magic, message, &facts);
	apply_settings(facts.settings);
	if (facts.unused_mib)
		log_notice("%u MiB of RAM lie beyond the %u MiB that the kernel can map, and stay "
			   "unused",
			   facts.unused_mib, (DIRECT_MAP_END - KERNEL_BASE) / MIB);
	frame_init(facts.free_ram, facts.free_ranges);

	thread_init();
	daemon_start("main", first_thread);
	pit_start_ticks(TICK_HZ);
	scheduler_start();
}
