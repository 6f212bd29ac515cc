/*
 * Segmentation over paging. A logical address is a selector and an offset. The CPU checks the
 * offset against the segment's limit and the access against its rights, and adds its base. Only the
 * sum, the linear address, goes through the page tables.
 */
#include <asm/ldt.h>
#include <err.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#define SIZE      6000
#define LDT_WRITE 0x11
#define SELECTOR  7 /* entry 0, in the local table (4), at the user's privilege level (3) */

static char *base;
static sigjmp_buf refused;

static void on_fault(int signal)
{
	siglongjmp(refused, 1);
}

static void describe(struct user_desc rights)
{
	rights.base_addr = (uintptr_t)base;
	rights.limit = SIZE - 1;
	rights.seg_32bit = 1;
	if (syscall(SYS_modify_ldt, LDT_WRITE, &rights, sizeof rights) != 0)
		err(1, "modify_ldt");
}

/* Stores a byte through the segment, and returns whether it arrived at base + offset. */
static bool store(const char *what, unsigned offset)
{
	printf("%-26s %04x:%08x -> linear %p: ", what, SELECTOR, offset, base + offset);
	base[offset] = 0;
	if (sigsetjmp(refused, true)) {
		puts("refused");
		return false;
	}
	__asm__ volatile("mov %0, %%fs; movb $1, %%fs:(%1)"
			 :
			 : "r"(SELECTOR), "r"(offset)
			 : "memory");
	if (base[offset] != 1)
		errx(1, "the byte went somewhere else");
	puts("stored");
	return true;
}

int main(void)
{
	base = mmap(NULL, 2 * SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (base == MAP_FAILED)
		err(1, "mmap");
	signal(SIGSEGV, on_fault);
	signal(SIGBUS, on_fault);
	printf("A segment of %d bytes at %p, in fs\n", SIZE, base);

	describe((struct user_desc){ 0 });
	store("its first byte", 0);
	store("its last, on the next page", SIZE - 1);
	bool unchecked = store("one past its limit", SIZE);

	describe((struct user_desc){ .read_exec_only = 1 });
	unchecked |= store("when it is read-only", 0);

	describe((struct user_desc){ .seg_not_present = 1 });
	store("when it is not present", 0);

	if (unchecked)
		puts("This CPU skips the checks of limit and rights, as QEMU's emulated one does.\n"
		     "A real one, or Bochs, refuses those two stores.");
	return 0;
}
