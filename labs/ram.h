/* A little RAM and its frame allocator. It lies at KERNEL_BASE, so addresses fit in 32 bits. */
#pragma once

#include <sys/mman.h>

#include "checks.h"
#include "lib/copy.h"
#include "mm/alloc/source.h"
#include "mm/frame.h"
#include "mm/pagetable.h"

#define FRAMES 256

char *host_ram;
struct page *frame_table;
pfn_t frame_count = FRAMES;

static uint32_t frames_taken;
uint32_t buddy_free_frames = FRAMES - 1; /* a check lowers this to run memory out */

__attribute__((constructor)) static void ram_init(void)
{
	host_ram = mmap((void *)KERNEL_BASE, FRAMES * PAGE_SIZE, PROT_READ | PROT_WRITE,
			MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	frame_table = calloc(FRAMES, sizeof *frame_table);
	for (pfn_t frame = 1; frame < FRAMES; frame++)
		frame_table[frame].state = PAGE_BUDDY;
}

/* Whatever the frame and its descriptor held before is still there, and is never zero. */
struct page *frame_alloc_user(uaddr_t address)
{
	struct page *page = &frame_table[FRAMES - 1];

	if (!buddy_free_frames)
		return NULL;
	while (page->state != PAGE_BUDDY)
		page--;
	frames_taken++;
	buddy_free_frames--;
	page->state = PAGE_KERNEL;
	memset(page->half_free, JUNK, sizeof page->half_free);
	memset(page_data(page), JUNK, PAGE_SIZE);
	return page;
}

struct page *frame_alloc(unsigned order)
{
	struct page *page = frame_alloc_user(0);

	if (page)
		frame_zero(page_data(page));
	return page;
}

void frame_free(struct page *page, unsigned order)
{
	EXPECT(page->state != PAGE_BUDDY, "a frame was freed twice");
	frames_taken--;
	buddy_free_frames++;
	page->state = PAGE_BUDDY;
	memset(page_data(page), JUNK, PAGE_SIZE);
}

struct frame_source frame_source = { .take = frame_alloc, .give = frame_free };

uint32_t frames_available(void)
{
	return buddy_free_frames < FRAMES_PER_TABLE ? 0 : buddy_free_frames;
}

bool allocation_must_fail(void)
{
	return false;
}

void frame_zero(void *frame)
{
	memset(frame, 0, PAGE_SIZE);
}

void frame_copy(void *to, const void *from)
{
	memcpy(to, from, PAGE_SIZE);
}

bool frame_is_zero(const void *frame)
{
	static const char zeroes[PAGE_SIZE];

	return memcmp(frame, zeroes, PAGE_SIZE) == 0;
}
