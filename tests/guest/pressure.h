/*
 * Memory for guest tests: pages whose every word can be checked, and ways to make memory scarce.
 */
#pragma once

#include "check.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>

enum {
	PAGE = 4096,
	PAGE_WORDS = PAGE / sizeof(uint32_t),
	READ_WRITE = PROT_READ | PROT_WRITE
};

/* Every word must be as fill(memory, pages, tag) left it. Tag 0 stands for zeros. */
#define CHECK_FILLED(memory, pages, tag) check_filled(__FILE_NAME__, __LINE__, memory, pages, tag)

static inline size_t ram_pages(void)
{
	struct sysinfo info;

	CHECK_EQ(sysinfo(&info), 0);
	return (uint64_t)info.totalram * info.mem_unit / PAGE;
}

/* Maps pages for reading and writing: of the file, or zero-filled if fd is -1. */
static inline char *map_pages(size_t pages, int sharing, int fd)
{
	int flags = sharing | (fd < 0 ? MAP_ANONYMOUS : 0);
	char *memory = mmap(NULL, pages * PAGE, READ_WRITE, flags, fd, 0);

	CHECK(memory != MAP_FAILED);
	return memory;
}

static inline uint32_t pattern(uint32_t tag, size_t word)
{
	return tag * 0x9e3779b1 * (2 * word + 1);
}

static inline void fill(void *memory, size_t pages, uint32_t tag)
{
	volatile uint32_t *words = memory;

	for (size_t word = 0; word < pages * PAGE_WORDS; word++)
		words[word] = pattern(tag, word);
}

static inline void check_filled(const char *file, int line, const void *memory, size_t pages,
				uint32_t tag)
{
	const volatile uint32_t *words = memory;

	for (size_t word = 0; word < pages * PAGE_WORDS; word++)
		if (words[word] != pattern(tag, word))
			check_fail(file, line, "word %zu of page %zu holds %#x, not %#x",
				   word % PAGE_WORDS, word / PAGE_WORDS, words[word],
				   pattern(tag, word));
}

/* Returns new private pages, filled with the tag's pattern. */
static inline char *filled_pages(size_t pages, uint32_t tag)
{
	char *memory = map_pages(pages, MAP_PRIVATE, -1);

	fill(memory, pages, tag);
	return memory;
}

/* Returns a descriptor for a new, nameless file, filled with the tag's pattern. */
static inline int filled_file(size_t pages, uint32_t tag)
{
	char path[] = "/tmp/caseXXXXXX";
	char *contents = filled_pages(pages, tag);
	int fd = mkstemp(path);

	CHECK(fd >= 0);
	CHECK_EQ(unlink(path), 0);
	CHECK_EQ(pwrite(fd, contents, pages * PAGE, 0), pages * PAGE);
	CHECK_EQ(munmap(contents, pages * PAGE), 0);
	return fd;
}

static inline size_t resident_pages(const void *memory, size_t pages)
{
	size_t resident = 0;

	for (size_t page = 0; page < pages; page++) {
		unsigned char state;
		CHECK_EQ(mincore((char *)memory + page * PAGE, PAGE, &state), 0);
		resident += state & 1;
	}
	return resident;
}

/* Counts this process's faults: major ones waited for a disk, minor ones did not. */
static inline long faults(bool major)
{
	struct rusage usage;

	CHECK_EQ(getrusage(RUSAGE_SELF, &usage), 0);
	return major ? usage.ru_majflt : usage.ru_minflt;
}

/* Dirties as many pages as there are frames and visits them again, out of order. */
static inline void squeeze(void)
{
	enum {
		SCATTER = 7919
	};
	size_t pages = ram_pages();
	volatile char *memory = map_pages(pages, MAP_PRIVATE, -1);

	for (size_t page = 0; page < pages; page++)
		memory[page * SCATTER % pages * PAGE] = 1;
	for (size_t page = 0; page < pages; page++)
		CHECK_EQ(memory[page * SCATTER % pages * PAGE], 1);
	CHECK_EQ(munmap((void *)memory, pages * PAGE), 0);
}

/*
 * Sends the pages to swap or to their file, under pressure, so that the next touch must read.
 * Twohand's MADV_PAGEOUT waits for the writes and frees the frames, so once is enough. Linux's only
 * begins them, and it takes more pressure to free the frames.
 */
static inline void force_out(void *memory, size_t pages)
{
	enum {
		ATTEMPTS_ON_LINUX = 20
	};
	int attempts = access("/proc/sys/vm/lotsfree", F_OK) == 0 ? 1 : ATTEMPTS_ON_LINUX;

	do {
		squeeze();
		CHECK_EQ(madvise(memory, pages * PAGE, MADV_PAGEOUT), 0);
	} while (--attempts && resident_pages(memory, pages));
	CHECK_EQ(resident_pages(memory, pages), 0);
}

/* Starts a process that keeps memory scarce until stop_pressure, or until its parent is gone. */
static inline pid_t start_pressure(void)
{
	pid_t parent = getpid();

	return SPAWN(while (getppid() == parent) squeeze());
}

static inline void stop_pressure(pid_t hog)
{
	CHECK_EQ(kill(hog, SIGKILL), 0);
	CHECK_EQ(status_of(hog), 128 + SIGKILL);
}
