/* The life of a user's page: its states, and the free and modified lists. */
#include "mm/page.h"

#include "lib/log.h"
#include "lib/setting.h"
#include "mm/cache.h"
#include "mm/fetch.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/swap/swap.h"
#include "mm/writer.h"

uint32_t buffering = BUFFERING_TWO_LISTS;
SETTING(buffering, "buffering", "Where evicted pages wait, in case they are wanted again.",
	.words = WORDS("two-lists", "one-list", "off"));

struct list free_list = LIST_EMPTY(free_list);
struct list modified_list = LIST_EMPTY(modified_list);
uint32_t pages_in_state[PAGE_FREE_LIST + 1];

/* Every change of state is a leave_state and an enter_state. */
static void leave_state(struct page *page)
{
	pages_in_state[page->state]--;
	list_remove(&page->link);
	if (page->state == PAGE_IN_USE)
		resident_remove(page);
}

static void enter_state(struct page *page, enum page_state state)
{
	page->state = state;
	pages_in_state[state]++;
	if (state == PAGE_FREE_LIST)
		list_append(&free_list, &page->link);
	else if (state == PAGE_MODIFIED)
		list_append(&modified_list, &page->link);
	else
		list_init(&page->link);
}

void page_event(enum event_kind kind, const struct page *page)
{
	const pte_t *entry = page->entries;

	event_emit(kind, entry ? entry_space(entry)->job->pid : 0, entry ? entry_address(entry) : 0,
		   page_frame(page));
}

void page_adopt(struct page *page, struct space *owner)
{
	page->io = IO_IDLE;
	page->holds = 1;
	page->used = page->dirty = page->failed = page->retried = false;
	page->fetch_note = 0;
	page->spared = 0;
	page->entries = NULL;
	page->object = NULL;
	enter_state(page, PAGE_IN_USE);
	resident_add(page, owner);
}

struct page *page_new(struct space *owner, uaddr_t address)
{
	struct page *page = frame_alloc_user(address);

	if (page)
		page_adopt(page, owner);
	return page;
}

void page_hold(struct page *page)
{
	ASSERT(page->state == PAGE_IN_USE);
	page->holds++;
}

void page_release(struct page *page)
{
	ASSERT(page->holds > 0);
	page->holds--;
	if (!page->entries)
		page_free_if_unwanted(page);
}

void page_free_if_unwanted(struct page *page)
{
	if (page->entries || page->holds || page->io != IO_IDLE || !page_is_anonymous(page))
		return;
	event_emit(EVENT_RELEASE, 0, 0, page_frame(page));
	if (page->object)
		cache_remove(page);
	leave_state(page);
	frame_free(page, 0);
}

void page_discard(struct page *page)
{
	slot_t slot = page->object == &swap_object ? page->index : 0;
	bool reused = page->state == PAGE_FREE_LIST;

	ASSERT(page->io == IO_IDLE);
	if (reused)
		page_event(EVENT_REUSE, page);
	while (page->entries)
		entry_detach(page->entries, slot);
	cache_remove(page);
	if (reused) {
		leave_state(page);
		frame_free(page, 0);
	} else {
		page_free_if_unwanted(page);
	}
}

static void join_free_list(struct page *page)
{
	enter_state(page, PAGE_FREE_LIST);
	if (buffering == BUFFERING_OFF)
		page_discard(page);
	pressure_frames_freed();
}

static void join_modified_list(struct page *page)
{
	if (page->dirty && page->object == &swap_object)
		cache_remove(page); /* the slot's copy is out of date */
	enter_state(page, PAGE_MODIFIED);
	writer_wake();
}

void page_evict(struct page *page)
{
	ASSERT(page->state == PAGE_IN_USE && !page->holds && page->io != IO_READING);
	page_hide(page);
	fetch_judge(page, false);
	leave_state(page);
	page_event(page->dirty || page->io == IO_WRITING ? EVENT_EVICT_DIRTY : EVENT_EVICT_CLEAN,
		   page);
	if (page->io == IO_WRITING)
		enter_state(page, PAGE_OUTGOING);
	else if (page->dirty || buffering == BUFFERING_ONE_LIST)
		join_modified_list(page);
	else
		join_free_list(page);
}

void page_send_out(struct page *page)
{
	leave_state(page);
	enter_state(page, PAGE_OUTGOING);
}

void page_written(struct page *page)
{
	leave_state(page);
	if (page->dirty) {
		join_modified_list(page);
	} else {
		page_event(EVENT_CLEANED, page);
		join_free_list(page);
	}
}

void page_reclaim(struct page *page, struct space *owner)
{
	if (page->state == PAGE_IN_USE)
		return;
	leave_state(page);
	enter_state(page, PAGE_IN_USE);
	resident_add(page, owner);
}

void page_take_back(struct page *page)
{
	if (page->state != PAGE_IN_USE)
		page_event(EVENT_RECLAIM, page);
	page_reclaim(page, NULL);
}

void page_hide(struct page *page)
{
	mapping_for_each (entry, page)
		entry_park(entry);
}
