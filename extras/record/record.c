/*
 * Recording the page references of any program, for `twohand record`. All pages but the last few to
 * trap are kept hidden, so a reference to any other is seen. What is lost is the hits among those
 * few, which matter little to a memory of many more frames.
 *
 * Each record is one word, sent to a port behind which QEMU keeps a file.
 */
#include "drivers/port.h"
#include "lib/string.h"
#include "mm/entry.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/policy/set.h"
#include "mm/watcher.h"

#define RECORD_PORT 0xE9 /* the debug console of QEMU and Bochs */
#define VISIBLE_MAX 64

/* In a word's low bits. The rest is the page's number, or that of the process that now runs. */
enum record_kind {
	RECORD_READ = 1,
	RECORD_WRITE,
	RECORD_PROCESS
};

static uint32_t visible_count = 16; /* enough for the code and the stack of most inner loops */
static struct page *visible[VISIBLE_MAX];

static void send(enum record_kind kind, uint32_t number)
{
	static uint32_t last;
	uint32_t word = number << PAGE_SHIFT | kind;

	if (word == last) /* one store may take two faults */
		return;
	last = word;
	for (int shift = 0; shift < 32; shift += 8)
		port_write8(RECORD_PORT, (uint8_t)(word >> shift));
}

/* Leaves out init, and its child until that has become the program. */
static void send_reference(const struct job *job, uaddr_t address, bool write)
{
	static int last_pid;

	if (strcmp(job->name, "init") == 0)
		return;
	if (job->pid != last_pid)
		send(RECORD_PROCESS, (uint32_t)job->pid);
	last_pid = job->pid;
	send(write ? RECORD_WRITE : RECORD_READ, address >> PAGE_SHIFT);
}

/* Hides the oldest visible page in its place. That frame may have changed hands: no harm done. */
static void keep_visible(struct page *page)
{
	static uint32_t oldest;

	for (uint32_t i = 0; i < visible_count; i++) {
		if (visible[i] == page)
			return;
	}
	if (visible[oldest] && visible[oldest]->state == PAGE_IN_USE)
		page_hide(visible[oldest]);
	visible[oldest] = page;
	if (++oldest == visible_count)
		oldest = 0;
}

static bool on_mapped(struct space *space, uaddr_t address, struct page *page, bool write)
{
	send_reference(space->job, address, write);
	if (!write) /* so that a store after this read traps too */
		entry_forbid_writes(pagetable_find(space, address));
	keep_visible(page);
	return false;
}

static const char *change_recording(uint32_t on)
{
	static const struct watcher recorder = { .mapped = on_mapped };

	resident_watch(on ? &recorder : NULL);
	return NULL;
}

static const char too_late[] = "a recording is set up at the boot, by `twohand record`";
static uint32_t recording;
SETTING(recording, "record", "Whether page references are recorded. `twohand record` sets it.",
	SWITCH, .change = change_recording, .only_at_boot = too_late);
SETTING(visible_count, "record_window",
	"Pages whose references a recording passes over, since they trapped last. More is faster.",
	.min = INSTRUCTION_PAGES, .max = VISIBLE_MAX, .only_at_boot = too_late);
