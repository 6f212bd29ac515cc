/* Takes one fault of each kind, for gdb to stop at. Calls of reach() mark its progress. */
#define _GNU_SOURCE 1
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define PAGE  4096
#define PAGES 1200 /* more than 4 MiB of RAM holds */

_Alignas(PAGE) volatile char pages[PAGES][PAGE];
volatile char *file;
int visits;

void reach(int step)
{
}

/* It has a page to itself, which can therefore be evicted. */
__attribute__((section(".text.far"), aligned(PAGE))) void far(int round)
{
	visits++;
	__asm__ volatile(".balign 4096");
}

static void in_child(const char *program)
{
	if (fork() == 0) {
		pages[0][0] = 2; /* copy-on-write */
		if (program)
			execl(program, program, "twin", NULL);
		_exit(0);
	}
	wait(NULL);
}

int main(int argc, char **argv)
{
	if (argc > 1) { /* the same code at the same addresses, but another program */
		far(100);
		return 0;
	}
	pages[0][0] = 1; /* zero-fill */
	pages[1][0] = 1;
	in_child("/bin/twin");
	far(1);
	madvise(far, PAGE, MADV_PAGEOUT);
	far(2);

	int library = open("/lib/libm.so.6", O_RDONLY);
	file = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, library, 0);
	reach(1);
	visits += file[0]; /* file-in */
	madvise((void *)pages[1], PAGE, MADV_PAGEOUT);
	file = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, library, 0);
	reach(2);
	visits += *file; /* reclaim */

	for (int i = 2; i < PAGES; i++)
		pages[i][0] = 1;
	reach(3);
	visits += pages[0][0]; /* swap-in */
	reach(4);
	return *(volatile int *)16;
}
