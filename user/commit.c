/*
 * Reserves far more addresses than there is memory, then commits and uses them a mebibyte at a
 * time. With commit=strict a call fails in good time. Without, the program is killed when memory
 * runs out.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "user/lib/arena.h"
#include "user/lib/argument.h"

enum {
	MIB = PAGES_PER_MIB * PAGE_BYTES
};

/* Reserving over a part that was committed gives its memory back. */
static char *reserve(char *place, size_t mib)
{
	return mmap(place, mib * MIB, PROT_NONE,
		    MAP_PRIVATE | MAP_ANONYMOUS | (place ? MAP_FIXED : 0), -1, 0);
}

static bool commit_and_use(char *place)
{
	if (mprotect(place, MIB, PROT_READ | PROT_WRITE) < 0)
		return false;
	memset(place, 1, MIB);
	return true;
}

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 1, "commit [MIB]");
	size_t reserved = argument_next(&argv, "MIB", 1024, ARENA_MAX_MIB), used = 0;
	char *memory = reserve(NULL, reserved);

	if (memory == MAP_FAILED) {
		perror("commit: mmap");
		return 1;
	}
	printf("reserved %zu MiB\n", reserved);
	fflush(stdout);
	while (used < reserved && commit_and_use(memory + used * MIB))
		used++;
	printf("committed and used %zu MiB\n", used);
	if (used == reserved || used == 0)
		return 0;

	printf("the next was refused: %s\n", strerror(errno));
	reserve(memory, 1);
	printf("after giving one back, it is %s\n",
	       commit_and_use(memory + used * MIB) ? "granted" : "refused");
	return 0;
}
