/* Segments that a program makes for itself. */
#include "../../../tests/guest/check.h"

#include <asm/ldt.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <ucontext.h>

#define PAGE       4096
#define LDT_WRITE  0x11
#define LOCAL(n)   ((n)*8 + 7)
#define KERNEL_DS  0x68
#define CONFORMING 3

static int put(struct user_desc segment)
{
	return (int)syscall(SYS_modify_ldt, LDT_WRITE, &segment, sizeof segment);
}

static struct user_desc data(int entry, const void *base, unsigned size)
{
	return (struct user_desc){ entry, (uintptr_t)base, size - 1, .seg_32bit = 1 };
}

static struct user_desc nothing(int entry)
{
	return (struct user_desc){ entry, .read_exec_only = 1, .seg_not_present = 1 };
}

static void load_fs(int selector)
{
	__asm__ volatile("mov %0, %%fs" : : "r"(selector) : "memory");
}

static int read_fs(void)
{
	uint16_t selector;

	__asm__ volatile("mov %%fs, %0" : "=r"(selector));
	return selector;
}

#define AT(offset) (*(volatile __seg_fs char *)(uintptr_t)(offset))

CASE(the_base_is_added_before_paging)
{
	char *memory =
		mmap(NULL, 3 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	CHECK_EQ(put(data(3, memory + 100, 2 * PAGE)), 0);
	load_fs(LOCAL(3));
	AT(PAGE + 1) = 42;
	CHECK_EQ(((volatile char *)memory)[PAGE + 101], 42);
	CHECK_EQ(mprotect(memory, PAGE, PROT_READ), 0);
	CHECK_KILLED(SIGSEGV, AT(1) = 1);
}

CASE(a_base_in_the_kernel_shows_nothing)
{
	CHECK_EQ(put(data(0, (void *)0xC0100000, PAGE)), 0);
	load_fs(LOCAL(0));
	CHECK_KILLED(SIGSEGV, (void)AT(1));
	CHECK_KILLED(SIGSEGV, load_fs(KERNEL_DS));
}

CASE(the_cpu_sees_the_limit_and_the_rights)
{
	struct user_desc segment = data(1, NULL, 5);
	unsigned limit;
	bool writable;

	segment.limit_in_pages = segment.read_exec_only = 1;
	CHECK_EQ(put(segment), 0);
	__asm__ volatile("lsl %2, %0; verw %w2; setz %1"
			 : "=&r"(limit), "=q"(writable)
			 : "r"(LOCAL(1)));
	CHECK_EQ(limit, 5 * PAGE - 1);
	CHECK(!writable);
	segment.seg_not_present = 1;
	CHECK_EQ(put(segment), 0);
	CHECK_KILLED(SIGBUS, load_fs(LOCAL(1)));
}

CASE(each_process_has_its_own_table)
{
	static char letters[] = "-pc";
	uint64_t table[2];

	CHECK_EQ(syscall(SYS_modify_ldt, 0, table, sizeof table), 0);
	CHECK_EQ(put(data(0, letters, 3)), 0);
	CHECK_EQ(syscall(SYS_modify_ldt, 0, table, sizeof table), sizeof table);
	CHECK(table[0] && !table[1]);
	load_fs(LOCAL(0));
	JOIN(SPAWN(CHECK_EQ(AT(1), 'p'); put(data(0, letters + 1, 2)); CHECK_EQ(AT(1), 'c')));
	CHECK_EQ(AT(1), 'p');
}

CASE(bad_descriptors_are_refused)
{
	struct user_desc segment = data(0, NULL, 1);

	CHECK_ERRNO(put(data(8192, NULL, 1)), EINVAL);
	CHECK_ERRNO(put(data(-1, NULL, 1)), EINVAL);
	CHECK_ERRNO(syscall(SYS_modify_ldt, LDT_WRITE, &segment, 3), EINVAL);
	CHECK_ERRNO(syscall(SYS_modify_ldt, LDT_WRITE, NULL, sizeof segment), EFAULT);
	CHECK_ERRNO(syscall(SYS_modify_ldt, 99, &segment, sizeof segment), ENOSYS);
	CHECK_ERRNO(syscall(SYS_set_thread_area, &segment), EINVAL);
	segment.contents = CONFORMING;
	CHECK_ERRNO(put(segment), EINVAL);
}

CASE(a_stale_data_selector_becomes_null)
{
	CHECK_EQ(put(data(0, NULL, 1)), 0);
	load_fs(LOCAL(0));
	CHECK_EQ(put(nothing(0)), 0);
	CHECK_EQ(read_fs(), 0);
	usleep(20000);
}

static void delete_own_stack_segment(void)
{
	struct user_desc flat = data(0, NULL, 1 << 20);

	flat.limit_in_pages = 1;
	CHECK_EQ(put(flat), 0);
	__asm__ volatile("mov %0, %%ss" : : "r"(LOCAL(0)) : "memory");
	put(nothing(0));
}

CASE(a_stale_stack_selector_faults_the_program)
{
	CHECK_KILLED(SIGSEGV, delete_own_stack_segment());
}

static int spoiled_register, spoiled_value;

static void spoil(int signal, siginfo_t *info, void *context)
{
	((ucontext_t *)context)->uc_mcontext.gregs[spoiled_register] = spoiled_value;
}

CASE(any_selector_may_come_back_from_a_handler)
{
	static const int selectors[] = { 0, 8, KERNEL_DS, 0x60, 0x80, 0x90, LOCAL(5), 0xFFFF };

	sigaction(SIGUSR1, &(struct sigaction){ .sa_sigaction = spoil, .sa_flags = SA_SIGINFO },
		  NULL);
	for (size_t i = 0; i < sizeof selectors / sizeof *selectors; i++) {
		spoiled_value = selectors[i];
		spoiled_register = REG_CS;
		CHECK_KILLED(SIGSEGV, raise(SIGUSR1));
		spoiled_register = REG_SS;
		CHECK_KILLED(SIGSEGV, raise(SIGUSR1));
		spoiled_register = REG_FS;
		JOIN(SPAWN(raise(SIGUSR1); CHECK_EQ(read_fs() & ~3, 0)));
	}
}
