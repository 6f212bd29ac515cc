/* The first process, which the kernel makes by hand. Every other is forked from it. */
#include "kernel/main.h"
#include "kernel/process/exec.h"
#include "kernel/process/process.h"
#include "lib/log.h"

#define INIT_PATH "/bin/init"

#define DEFAULT_STACK_LIMIT (8 * MIB)
#define DEFAULT_LOCK_LIMIT  (8 * MIB)

static void set_first_limits(struct process *init)
{
	for (int resource = 0; resource < RLIMIT_COUNT; resource++)
		init->limits[resource] = (struct rlimit){ RLIM_INFINITY, RLIM_INFINITY };
	init->limits[RLIMIT_CORE].soft = 0;
	init->limits[RLIMIT_STACK].soft = DEFAULT_STACK_LIMIT;
	init->limits[RLIMIT_MEMLOCK].soft = DEFAULT_LOCK_LIMIT;
	init->limits[RLIMIT_NPROC].soft = process_limit();
	init->limits[RLIMIT_SIGPENDING] = (struct rlimit){ SIGNAL_QUEUE_SIZE, SIGNAL_QUEUE_SIZE };
	process_set_limit(init, RLIMIT_NOFILE, (struct rlimit){ DESCRIPTORS_MAX, DESCRIPTORS_MAX });
}

/* What init does before it first enters user mode. */
static void become_init(void)
{
	int error = files_create(&process_current()->files);

	if (!error)
		error = process_exec(INIT_PATH, 0, 0);
	if (error) {
		log_notice("cannot run " INIT_PATH ": %s",
			   error == -ENOENT   ? "the root disk has no such file"
			   : error == -ENOMEM ? "out of memory"
					      : "it cannot be read as a program");
		process_exit(CLD_EXITED, STATUS_KERNEL_FAILED);
	}
}

int process_start_init(void)
{
	struct process *init = process_create(become_init);
	if (!init) {
		log_notice("cannot run " INIT_PATH ": out of memory");
		return -ENOMEM;
	}
	process_set_name(init, "init");
	set_first_limits(init);
	init->job.oom_score_adj = -OOM_SCORE_LIMIT;
	process_start(init);
	init->group = INIT_PID;
	init->session = INIT_PID;
	return 0;
}
