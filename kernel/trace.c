/*
 * The trace. Each event becomes a record in the memory of a PCI device that QEMU shares with a file
 * on the host. That takes a few stores: no frames, no disk and no waiting, so it hardly disturbs
 * what it records, and it is complete even after a panic. scripts/twohand_cli/trace.py reads it.
 */
#include "kernel/trace.h"

#include "drivers/pci.h"
#include "kernel/cpu/window.h"
#include "kernel/process/process.h"
#include "lib/event.h"
#include "lib/setting.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"
#include "mm/frame.h"
#include "mm/resident.h"

#define MOST_RECORDS     (1u << 22)
#define RECORDS_PER_PAGE (PAGE_SIZE / sizeof(struct trace_record))
#define STEPS_PER_NOTE   16   /* the scanner's steps are too many to record each */
#define FRAMES_PER_TICK  4096 /* that are looked at for a change of class */
#define NAMES_KEPT       8

struct trace_record {
	uint32_t microseconds;
	uint16_t kind; /* an event_kind or a note_kind */
	uint16_t pid;
	uint32_t address, frame;
};

/* What a reader needs beside the events, and what each puts in (pid, address, frame). */
#define NOTE_KINDS(X)                                                                              \
	X(MACHINE)    /* -, -, frames: the first record */                                         \
	X(FRAMES)     /* a frame_class, how many frames, the first */                              \
	X(NAME_HEAD)  /* pid, and 8 bytes of its name */                                           \
	X(NAME_TAIL)  /* pid, and the other 8 */                                                   \
	X(MEMORY)     /* -, -, free frames */                                                      \
	X(THRESHOLDS) /* minfree, lotsfree, desfree */                                             \
	X(CPU)        /* -, microseconds in user mode and not idle, since the last one */          \
	X(HANDS)      /* -, the front hand's frame, the back hand's; 0 for none */                 \
	X(EXIT)       /* pid, -, - */                                                              \
	X(DROPPED)    /* -, records that found no room, -: the last record */

#define NOTE_ENUMERATOR(kind) NOTE_##kind,
enum note_kind {
	BEFORE_NOTES = 127,
	NOTE_KINDS(NOTE_ENUMERATOR)
};

/* The device's first page tells the reader what the numbers mean. The records follow it. */
#define KIND_NAME(kind, ...) #kind " "
static const char kind_names[] = EVENT_KINDS(KIND_NAME) "\n" NOTE_KINDS(KIND_NAME);

/* Events tell what happens to users' pages, but not which frames the kernel takes. */
enum frame_class {
	CLASS_RESERVED,
	CLASS_USERS,
	CLASS_KERNEL
};

static uint32_t tracing;
static uint32_t limit = MOST_RECORDS;

static pfn_t device_frame;          /* of the first record */
static struct trace_record *window; /* on the device's page that is being filled */
static uint32_t recorded, dropped;
static uint8_t *noted_classes; /* of each frame */

static const char too_late[] = "a trace is set up at the boot, by `twohand run --trace FILE`";

SETTING(tracing, "trace", "Whether events are recorded. `twohand run --trace` sets it.", SWITCH,
	.only_at_boot = too_late);
SETTING(limit, "trace_limit", "The most records in a trace. Later events are only counted.",
	.min = 16, .max = MOST_RECORDS, .only_at_boot = too_late);

/* The last place is kept for the count of what found no room. */
static void record(unsigned kind, uint32_t pid, uint32_t address, uint32_t frame)
{
	struct trace_record *place = &window[recorded % RECORDS_PER_PAGE];

	if (dropped) {
		place->address = ++dropped;
		return;
	}
	*place = (struct trace_record){ clock_ns() / NS_PER_US, kind, pid, address, frame };
	if (recorded == limit - 1)
		*place =
			(struct trace_record){ place->microseconds, NOTE_DROPPED, 0, ++dropped, 0 };
	else if (++recorded % RECORDS_PER_PAGE == 0)
		window = window_peek(device_frame + recorded / RECORDS_PER_PAGE);
}

/* Every process faults soon after a fork or an exec, so that is when to look for a new name. */
static void note_name(const struct job *job)
{
	static struct known {
		int pid;
		uint32_t name[PROCESS_NAME_SIZE / sizeof(uint32_t)];
	} names[NAMES_KEPT];
	struct known *known = &names[job->pid % NAMES_KEPT];

	if (known->pid == job->pid && strcmp((char *)known->name, job->name) == 0)
		return;
	*known = (struct known){ .pid = job->pid };
	string_copy((char *)known->name, job->name, sizeof known->name);
	record(NOTE_NAME_HEAD, job->pid, known->name[0], known->name[1]);
	record(NOTE_NAME_TAIL, job->pid, known->name[2], known->name[3]);
}

static void note_hands(void)
{
	struct page *front = NULL, *back = NULL;

	resident_hands(&front, &back);
	record(NOTE_HANDS, 0, front ? page_frame(front) : 0, back ? page_frame(back) : 0);
}

/*
 * Three events tell the reader that a frame is free. If the kernel then takes it, that is news even
 * if the frame was the kernel's at the last tick too, as an evicted page table's was.
 */
static void remember_freed(enum event_kind kind, uaddr_t address, pfn_t frame)
{
	if (kind == EVENT_REUSE || kind == EVENT_RELEASE)
		noted_classes[frame] = CLASS_USERS;
	else if (kind == EVENT_MOVE)
		noted_classes[address >> PAGE_SHIFT] = CLASS_USERS;
}

static void hear(enum event_kind kind, int pid, uaddr_t address, pfn_t frame)
{
	remember_freed(kind, address, frame);
	if (kind == EVENT_FAULT && current_job)
		note_name(current_job);
	if (kind == EVENT_SCAN && event_counts[kind] % STEPS_PER_NOTE == 0)
		note_hands();
	if (kind != EVENT_SCAN && kind != EVENT_SPLIT && kind != EVENT_MERGE)
		record(kind, pid, address, frame);
}

static enum frame_class class_of(pfn_t frame)
{
	enum page_state state = frame_table[frame].state;

	if (state == PAGE_RESERVED)
		return CLASS_RESERVED;
	return state == PAGE_KERNEL || state == PAGE_TABLE ? CLASS_KERNEL : CLASS_USERS;
}

/* Looks at the next `count` frames, and notes each run of them that has changed its class. */
static void note_classes(uint32_t count)
{
	static pfn_t next;
	pfn_t end = MIN(next + count, frame_count);

	while (next < end) {
		enum frame_class class = class_of(next);
		pfn_t first = next;

		while (next < end && class_of(next) == class && noted_classes[next] != class)
			noted_classes[next++] = class;
		if (next > first)
			record(NOTE_FRAMES, class, next - first, first);
		else
			next++;
	}
	if (next == frame_count)
		next = 0;
}

static void note_cpu(void)
{
	static uint32_t user_before, busy_before;
	struct cpu_usage usage;

	scheduler_usage(&usage);
	uint32_t user = usage.user_ns / NS_PER_US;
	uint32_t busy = (usage.user_ns + usage.system_ns + usage.daemon_ns) / NS_PER_US;

	if (busy_before)
		record(NOTE_CPU, 0, user - user_before, busy - busy_before);
	user_before = user;
	busy_before = busy;
}

void trace_tick(void)
{
	if (!noted_classes)
		return;
	note_classes(FRAMES_PER_TICK); /* first, so that the reader's map agrees with the count */
	record(NOTE_MEMORY, 0, 0, frames_free());
	record(NOTE_THRESHOLDS, MIN(minfree, UINT16_MAX), lotsfree, desfree);
	note_cpu();
}

void trace_process_exit(int pid)
{
	if (noted_classes)
		record(NOTE_EXIT, pid, 0, 0);
}

void trace_start(void)
{
	if (!tracing)
		return;
	device_frame = pci_shared_memory() / PAGE_SIZE;
	noted_classes = device_frame ? kmalloc(frame_count) : NULL;
	if (!noted_classes) {
		log_notice("there is nowhere to keep a trace: use `twohand run --trace FILE`");
		return;
	}
	string_copy(window_peek(device_frame++), kind_names, PAGE_SIZE);
	window = window_peek(device_frame);
	record(NOTE_MACHINE, 0, 0, frame_count);
	note_classes(frame_count);
	trace_tick();
	event_listener = hear;
}
