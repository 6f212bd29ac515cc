/*
 * Processes on a modelled MMU, whose faults go to the real fault_handle. Each has one page table,
 * for the highest user addresses, and a TLB that forgets only what it is told to.
 */
#pragma once

#include "mm/cache.h"
#include "mm/fault.h"
#include "mm/fetch.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/space/wired.h"
#include "mm/swap/swap.h"
#include "mm/zeroes.h"
#include "ram.h"

#define BASE       (USER_END - TABLE_SPAN)
#define READ_WRITE (ACCESS_READ | ACCESS_WRITE)
#define SLOTS      16
#define RETRIES    3 /* of one access, before it is taken to fault for ever */

struct process {
	struct space space;
	struct job job;
	pte_t *table;
	pte_t tlb[TABLE_ENTRIES];
};

static uint32_t slot_users[SLOTS];
static uint32_t frame_waits;

static struct process *process_of(const struct space *space)
{
	return container_of(space, struct process, space);
}

static uint32_t index_of(uaddr_t address)
{
	EXPECT(address >= BASE && address < USER_END, "%#x is no address of the process", address);
	return (address - BASE) / PAGE_SIZE;
}

/* ---- What a fault needs of the rest of the kernel ---- */

struct object swap_object;
uint32_t swap_free_slots, swap_total_slots, pledged_frames, frames_total = FRAMES;
bool resident_listens = true;
const struct fetch_policy *fetch_policy;
uint8_t page_of_zeroes[PAGE_SIZE];

/* clang-format off */
void may_sleep(void) {}
void page_wait_for_read(struct page *page) {}
void resident_add(struct page *page, struct space *owner) {}
void resident_remove(struct page *page) {}
void resident_hear_mapped(struct space *space, uaddr_t address, struct page *page, bool write) {}
int32_t wired_room(uint32_t generation) { return INT32_MAX; }
uint32_t swap_lasting_slots(void) { return 0; }
bool zeroes_will_do(const struct region *region) { return false; }
void zeroes_map(pte_t *entry) {}
void zeroes_unmap(pte_t *entry) {}
void swap_get(slot_t slot) { slot_users[slot]++; }
void swap_put(slot_t slot) { slot_users[slot]--; }
uint32_t swap_users(slot_t slot) { return slot_users[slot]; }
/* clang-format on */

/* A check may set this to see the moment at which a local policy could evict a page. */
static void (*on_making_room)(void);

void resident_hear_fault(struct space *space, uaddr_t address, struct page *page)
{
	if (on_making_room)
		on_making_room();
}

/* Whoever waits for a frame gets one. */
int frame_wait(void)
{
	frame_waits++;
	buddy_free_frames++;
	return 0;
}

pte_t *pagetable_find(const struct space *space, uaddr_t address)
{
	return &process_of(space)->table[index_of(address)];
}

pte_t *pagetable_make(struct space *space, uaddr_t address)
{
	return pagetable_find(space, address);
}

void tlb_forget(const struct space *space, uaddr_t address)
{
	process_of(space)->tlb[index_of(address)] = 0;
}

void tlb_forget_range(const struct space *space, uaddr_t start, uint32_t pages)
{
	while (pages--)
		tlb_forget(space, start + pages * PAGE_SIZE);
}

/* ---- For the checks ---- */

static struct process *new_process(void)
{
	static struct page *chains[SLOTS];
	struct process *process = calloc(1, sizeof *process);
	struct page *table = frame_alloc(0);

	if (!swap_object.page_count)
		cache_init(chains, SLOTS);
	process->job = (struct job){ .space = &process->space,
				     .stack_limit = UINT32_MAX,
				     .data_limit = UINT32_MAX,
				     .space_limit = UINT32_MAX };
	process->space.job = &process->job;
	process->table = page_data(table);
	table->state = PAGE_TABLE;
	table->table.space = &process->space;
	table->table.base = BASE;
	table->table.links = calloc(TABLE_ENTRIES, sizeof(pte_t *));
	table->table.back_links = calloc(TABLE_ENTRIES, sizeof(pte_t *));
	return process;
}

static struct region *add_region(struct process *process, uaddr_t start, uint32_t pages,
				 unsigned access)
{
	struct region *region = malloc(sizeof *region);

	*region = (struct region){ .start = start,
				   .end = start + pages * PAGE_SIZE,
				   .access = access };
	region_insert(&process->space, region);
	return region;
}

static struct page *page_at(struct process *process, uaddr_t address)
{
	return entry_page(process->table[index_of(address)]);
}

/* Makes an access as the hardware would, taking faults until it can. Returns the byte reached. */
static char *touch(struct process *process, uaddr_t address, bool write)
{
	const pte_t needed = PTE_PRESENT | PTE_USER | (write ? PTE_WRITABLE : 0);
	pte_t *entry = &process->table[index_of(address)];
	pte_t *cached = &process->tlb[index_of(address)];

	for (int faults = 0; (*cached & needed) != needed; faults++) {
		if ((*entry & needed) == needed) {
			*cached = *entry |= PTE_ACCESSED | (write ? PTE_DIRTY : 0);
			break;
		}
		EXPECT(faults < RETRIES, "the access to %#x faults again and again", address);

		enum fault_result result = fault_handle(&process->space, address, write);
		EXPECT(result == FAULT_DONE, "the fault at %#x ended in enum fault_result %d",
		       address, result);
	}
	return (char *)page_data(entry_page(*cached)) + address % PAGE_SIZE;
}
