/* The optional mechanisms in the stress test. A new one joins with one more OPERATION here. */
#pragma once

#include "android.h"
#include "stress_model.h"

#include <asm/ldt.h>
#include <sys/syscall.h>

#define FIRST_LOCAL_SELECTOR 7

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
	CALL(syscall(SYS_modify_ldt, 1, &segment, sizeof segment));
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
	char *memory = map(pages, PROT_NONE, MAP_PRIVATE, -1);
	char *page = memory + draw(pages) * PAGE;

	CALL(mprotect(page, PAGE, READ_WRITE));
	cell_check(page, 0);
	cell_check(page, cell_write(page));
	CALL(munmap(memory, pages * PAGE));
}

/* As a program's allocator does: takes memory, touches each page, and gives it all back. */
OPERATION(use_fresh_memory, 60)
{
	size_t pages = 1 + draw(LARGEST_PASSING), word = draw(PAGE_WORDS);
	char *memory = map(pages, READ_WRITE, draw(8) ? MAP_PRIVATE : MAP_SHARED, -1);

	for (size_t page = 0; page < pages; page++) {
		word_check(memory + page * PAGE, word, 0);
		((volatile uint32_t *)(memory + page * PAGE))[word] = pattern(page + 1, word);
	}
	for (size_t page = 0; page < pages; page++)
		word_check(memory + page * PAGE, word, page + 1);
	CALL(munmap(memory, pages * PAGE));
}

/* Compaction moves everybody's pages. A small machine, or a busy one, has no block to give. */
OPERATION(huge_page, 2)
{
	enum {
		HUGE = HUGE_PAGES * PAGE
	};
	int sharing = draw(2) ? MAP_SHARED : MAP_PRIVATE;

	if (!plan.huge || generation > 0)
		return;
	char *huge = mmap(NULL, HUGE, READ_WRITE, sharing | MAP_ANONYMOUS | MAP_HUGETLB, -1, 0);
	if (huge == MAP_FAILED) {
		CHECK_EQ(errno, ENOMEM);
		return;
	}
	char *cell = huge + draw(HUGE / CELL) * CELL;
	cell_check(cell, 0);
	uint32_t tag = cell_write(cell);
	if (sharing == MAP_SHARED && plan.generations > 0) {
		end_child(children, false);
		if (start_child(children) == 0) {
			cell_check(cell, tag);
			_exit(0);
		}
		end_child(children, false);
	}
	cell_check(cell, tag);
	CALL(munmap(huge, HUGE));
}

/* Writes a page of a memfd and reads it through a mapping, and another the other way about. */
OPERATION(use_memfd, 3)
{
	static char buffer[PAGE];
	uint32_t tag = 1 + draw(UINT16_MAX);
	int fd = CALL(memfd_create("stress", 0));

	bytes_write(buffer, PAGE, tag);
	TRANSFER(pwrite(fd, buffer, PAGE, PAGE));
	char *memory = map(2, READ_WRITE, MAP_SHARED, fd);
	bytes_write(memory, PAGE, tag + 1);
	CALL(madvise(memory, 2 * PAGE, MADV_PAGEOUT));
	bytes_check(memory + PAGE, PAGE, tag);
	TRANSFER(pread(fd, buffer, PAGE, 0));
	bytes_check(buffer, PAGE, tag + 1);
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

	if (cache.owner != getpid()) {
		cache = (typeof(cache)){ .owner = getpid() };
		cache.fd = CALL(open("/dev/ashmem", O_RDWR));
		CALL(ioctl(cache.fd, ASHMEM_SET_SIZE, PAGES * PAGE));
	}
	char *memory = map(PAGES, READ_WRITE, MAP_SHARED, cache.fd);
	int purged = CALL(ashmem_control(cache.fd, ASHMEM_PIN, page, 1));
	bytes_check(memory + page * PAGE, PAGE, purged ? 0 : cache.tags[page]);
	bytes_write(memory + page * PAGE, PAGE, cache.tags[page] = draw(UINT16_MAX));
	if (draw(2))
		CALL(ashmem_control(cache.fd, ASHMEM_UNPIN, page, 1));
	CALL(munmap(memory, PAGES * PAGE)); /* it may lie in one of the arena's holes */
}

/* Finding contiguous frames moves other processes' pages, and may fail. */
OPERATION(use_contiguous_buffer, 2)
{
	size_t pages = 1 + draw(LARGEST_PASSING);
	int fd = ion_allocate(pages);

	if (fd < 0) {
		if (errno != ENOMEM)
			call_failed("ion_allocate");
		return;
	}
	char *buffer = map(pages, READ_WRITE, MAP_SHARED, fd);
	bytes_check(buffer, pages * PAGE, 0);
	bytes_write(buffer, pages * PAGE, 1);
	CHECK_EQ(close(fd) | munmap(buffer, pages * PAGE), 0);
}

/* One page in each of many page tables, so that tables are paged out, forked and freed. */
OPERATION(use_sparse_page, 30)
{
	static char *base;
	static uint32_t tags[MOST_SPARSE_TABLES];
	size_t table = draw(plan.sparse_tables);

	if (!base)
		base = map(plan.sparse_tables * TABLE_SPAN / PAGE, PROT_NONE, MAP_PRIVATE, -1);
	char *page = base + table * TABLE_SPAN;
	if (!tags[table])
		CALL(mprotect(page, PAGE, READ_WRITE));
	cell_check(page, tags[table]);
	tags[table] = cell_write(page);
	int advice = draw(4) ? MADV_PAGEOUT : MADV_DONTNEED;
	CALL(madvise(page, PAGE, advice));
	if (advice == MADV_DONTNEED)
		tags[table] = 0;
}

/* Empties a swap disk under everybody, or brings it back. A child may be killed halfway. */
OPERATION(switch_swap_disk, 1)
{
	if (!options.swapoff)
		return;
	if ((draw(3) ? swapon(swapoff_disk(), 0) : swapoff(swapoff_disk())) == 0)
		return;
	/* It may be so already, or there is no room elsewhere, or a page cannot be read. */
	if (errno != EINVAL && errno != EBUSY && errno != ENOMEM &&
	    !(errno == EIO && options.lossy))
		call_failed("swapon or swapoff");
}
