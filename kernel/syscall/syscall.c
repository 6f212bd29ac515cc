/* From a call's number to its function. */
#include "kernel/syscall/syscall.h"

#include "kernel/process/process.h"
#include "lib/log.h"

#define SYSCALL_COUNT 512 /* more than Linux has */

TABLE_DECLARE(syscalls, const struct syscall);

/* The caller pops the arguments in this convention, so a function may ignore any that it likes. */
typedef int (*syscall_function)(uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t);

/* Calls that the C library and common tools try, and quietly do without. */
static const uint16_t harmless_probes[] = {
	311, /* set_robust_list */
	377, /* copy_file_range */
	384, /* arch_prctl */
	386, /* rseq */
	435, /* clone3 */
};

/* Says so the first time. All numbers past the table count as one. */
static void report_unknown(uint32_t number)
{
	static bool reported[SYSCALL_COUNT + 1];
	bool *done = &reported[MIN(number, SYSCALL_COUNT)];
	void (*say)(const char *format, ...) = log_notice;

	if (*done)
		return;
	*done = true;
	for (size_t i = 0; i < ARRAY_SIZE(harmless_probes); i++)
		if (harmless_probes[i] == number)
			say = log_line;
	say("%s (pid %d) made system call %u, which Twohand does not have: it gets ENOSYS",
	    current_job->name, current_job->pid, number);
}

/* Searches the linker's table the first time that a number is used. NULL if there is no such. */
static syscall_function find_function(uint32_t number)
{
	static syscall_function by_number[SYSCALL_COUNT];

	if (number >= SYSCALL_COUNT)
		return NULL;
	if (!by_number[number])
		table_for_each (call, syscalls)
			if (call->number == number)
				by_number[number] = (syscall_function)call->function;
	return by_number[number];
}

void syscall_dispatch(struct trap_frame *frame)
{
	syscall_function function = find_function(frame->eax);
	int result = -ENOSYS;

	if (function)
		result = function(frame->ebx, frame->ecx, frame->edx, frame->esi, frame->edi,
				  frame->ebp);
	else
		report_unknown(frame->eax);
	if (result != REGISTERS_ARE_SET)
		signal_end_call(frame, result);
}
