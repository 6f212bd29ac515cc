/* The kernel's blocks of variable size: from the lazy buddy up to a page, whole frames above. */
#include "mm/alloc/kmalloc.h"

#include "lib/setting.h"
#include "lib/sleep.h"
#include "lib/string.h"
#include "mm/alloc/buddy.h"
#include "mm/alloc/lazy_buddy.h"
#include "mm/alloc/source.h"

uint32_t kernel_objects;

static uint32_t fail_alloc;
SETTING(fail_alloc, "fail_alloc", "Fail the Nth allocation from now, as a test; counts down to 0.",
	.max = UINT32_MAX);

bool allocation_must_fail(void)
{
	return fail_alloc && --fail_alloc == 0;
}

/* BUDDY_ORDERS if no block is large enough. */
static unsigned order_for(size_t size)
{
	unsigned order = 0;

	while (order < BUDDY_ORDERS && PAGE_SIZE << order < size)
		order++;
	return order;
}

static void *alloc_small(size_t size)
{
	if (!lazy_buddy_has(size) && frame_source.wait() < 0)
		return NULL;
	return lazy_buddy_alloc(size);
}

static void *alloc_large(size_t size)
{
	struct page *page = frame_source.take_patiently(order_for(size));

	return page ? page_data(page) : NULL;
}

void *kmalloc(size_t size)
{
	may_sleep();
	if (allocation_must_fail())
		return NULL;

	void *block = size <= PAGE_SIZE ? alloc_small(size) : alloc_large(size);
	if (!block)
		return NULL;
	kernel_objects++;
	return memset(block, 0, size);
}

void kfree(void *block, size_t size)
{
	if (!block)
		return;
	if (checking)
		memset(block, JUNK, size);
	if (size <= PAGE_SIZE)
		lazy_buddy_free(block, size);
	else
		frame_source.give(page_containing(block), order_for(size));
	kernel_objects--;
}
