/* The optional mechanisms in the stress test. A new one joins with one more OPERATION here. */
#pragma once

#include "android.h"
#include "stress_model.h"

#include <asm/ldt.h>
#include <sys/swap.h>
#include <sys/syscall.h>

#define FIRST_LOCAL_SELECTOR 7
#define SECOND_SWAP_DISK     "/dev/hdd"

/* The fault is taken through a segment. It stays loaded, across later switches and forks. */
OPERATION(read_through_segment, 10)
{
	size_t page = draw_page();
	struct user_desc segment = { .base_addr = (uintptr_t)address_of(page),
				     .limit = PAGE - 1,
				     .seg_32bit = 1 };
	uint32_t word;

	if (!allows(page, PROT_READ))
		return;
	CHECK_EQ(syscall(SYS_modify_ldt, 1, &segment, sizeof segment), 0);
	__asm__ volatile("mov %1, %%fs; mov %%fs:4, %0"
			 : "=r"(word)
			 : "r"(FIRST_LOCAL_SELECTOR)
			 : "memory");
	CHECK_EQ(word, ((uint32_t *)address_of(page))[1]);
	page_check(page);
}

/* Reserves addresses where the placement policy likes, perhaps in a hole of the arena. */
OPERATION(reserve_and_commit, 5)
{
	size_t pages = 1 + draw(LONGEST_RANGE);
	char *memory = mmap(NULL, pages * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	char *page = memory + draw(pages) * PAGE;

	CHECK(memory != MAP_FAILED);
	CHECK_EQ(mprotect(page, PAGE, READ_WRITE), 0);
	cell_check(page, 0);
	cell_check(page, cell_write(page));
	CHECK_EQ(munmap(memory, pages * PAGE), 0);
}

/* Compaction moves everybody's pages. A small machine, or a busy one, has no block to give. */
OPERATION(huge_page, 2)
{
	enum {
		HUGE = 4 << 20
	};
	char *huge = mmap(NULL, HUGE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_HUGETLB, -1, 0);

	if (huge == MAP_FAILED) {
		CHECK_EQ(errno, ENOMEM);
		return;
	}
	char *cell = huge + draw(HUGE / CELL) * CELL;
	cell_check(cell, 0);
	uint32_t tag = cell_write(cell);
	pid_t child = fork_if_allowed();
	cell_check(cell, tag);
	if (child == 0)
		_exit(0);
	if (child > 0)
		JOIN(child);
	CHECK_EQ(munmap(huge, HUGE), 0);
}

/* Writes a page of a memfd and reads it through a mapping, and another the other way about. */
OPERATION(use_memfd, 3)
{
	static char buffer[PAGE];
	uint32_t tag = 1 + draw(UINT16_MAX);
	int fd = memfd_create("stress", 0);

	fill(buffer, 1, tag);
	CHECK_EQ(pwrite(fd, buffer, PAGE, PAGE), PAGE);
	char *memory = map_pages(2, MAP_SHARED, fd);
	fill(memory, 1, tag + 1);
	CHECK_EQ(madvise(memory, 2 * PAGE, MADV_PAGEOUT), 0);
	CHECK_FILLED(memory + PAGE, 1, tag);
	CHECK_EQ(pread(fd, buffer, PAGE, 0), PAGE);
	CHECK_FILLED(buffer, 1, tag + 1);
	CHECK_EQ(munmap(memory, 2 * PAGE) | close(fd), 0);
}

/* Each process leaves a few pages unpinned. Each must keep its contents unless it is told so. */
OPERATION(use_ashmem, 10)
{
	enum {
		PAGES = 8
	};
	static struct {
		pid_t owner;
		int fd;
		uint32_t tags[PAGES];
	} cache;
	size_t page = draw(PAGES);

	if (cache.owner != getpid())
		cache = (typeof(cache)){ .owner = getpid(), .fd = ashmem_create(PAGES) };
	char *memory = map_pages(PAGES, MAP_SHARED, cache.fd);
	int purged = ashmem_control(cache.fd, ASHMEM_PIN, page, 1);
	CHECK(purged >= 0);
	CHECK_FILLED(memory + page * PAGE, 1, purged ? 0 : cache.tags[page]);
	fill(memory + page * PAGE, 1, cache.tags[page] = draw(UINT16_MAX));
	if (draw(2))
		CHECK_EQ(ashmem_control(cache.fd, ASHMEM_UNPIN, page, 1), 0);
	CHECK_EQ(munmap(memory, PAGES * PAGE), 0); /* it may lie in one of the arena's holes */
}

/* Finding contiguous frames moves other processes' pages, and may fail. */
OPERATION(use_contiguous_buffer, 2)
{
	size_t pages = 1 + draw(32);
	int fd = ion_allocate(pages);

	if (fd < 0) {
		CHECK_EQ(errno, ENOMEM);
		return;
	}
	char *buffer = map_pages(pages, MAP_SHARED, fd);
	CHECK_FILLED(buffer, pages, 0);
	fill(buffer, pages, 1);
	CHECK_EQ(close(fd) | munmap(buffer, pages * PAGE), 0);
}

/* One page in each of many page tables, so that tables are paged out, forked and freed. */
OPERATION(use_sparse_page, 30)
{
	enum {
		TABLES = 24,
		TABLE_SPAN = 4 << 20
	};
	static char *base;
	static uint32_t tags[TABLES];
	size_t table = draw(TABLES);

	if (!base)
		base = mmap(NULL, TABLES * TABLE_SPAN, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1,
			    0);
	char *page = base + table * TABLE_SPAN;
	if (!tags[table])
		CHECK_EQ(mprotect(page, PAGE, READ_WRITE), 0);
	cell_check(page, tags[table]);
	tags[table] = cell_write(page);
	int advice = draw(4) ? MADV_PAGEOUT : MADV_DONTNEED;
	CHECK_EQ(madvise(page, PAGE, advice), 0);
	if (advice == MADV_DONTNEED)
		tags[table] = 0;
}

/* Empties a swap disk under everybody. Only the workers do, since a child may be killed halfway. */
OPERATION(cycle_swap_disk, 1)
{
	if (file.fd < 0 || draw(2))
		return;
	if (swapoff(SECOND_SWAP_DISK) == 0)
		CHECK_EQ(swapon(SECOND_SWAP_DISK, SWAP_FLAG_PREFER | 1), 0);
	else /* another worker is at it, or there is no such disk, or no room elsewhere */
		CHECK(errno == EINVAL || errno == EBUSY || errno == ENOENT || errno == ENOMEM);
}
