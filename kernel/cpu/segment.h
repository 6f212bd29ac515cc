/* Segments. All are flat, but for those that a program makes. Assembly includes this too. */
#pragma once

/* Selectors, as Linux has them: an index into the GDT times 8, plus a privilege level. */
#define KERNEL_CS             0x60
#define KERNEL_DS             0x68
#define USER_CS               0x73
#define USER_DS               0x7B
#define TASK_SELECTOR         0x80
#define LDT_SELECTOR          0x88
#define DOUBLE_FAULT_SELECTOR 0x90

#ifndef __ASSEMBLER__
#include "lib/types.h"

#define TLS_FIRST 6 /* the GDT's entries for thread-local storage */
#define TLS_COUNT 3

/* What LGDT and LIDT take. */
struct table_register {
	uint16_t limit;
	const void *base;
} __attribute__((packed));

/* A thread's own descriptors. */
struct segments {
	uint64_t tls[TLS_COUNT];
};

/* Loads the GDT and the task-state segments. A double fault will run `on_double_fault`. */
void segment_init(void (*on_double_fault)(void));

/* Says where the CPU is to push the next trap from user mode. */
void segment_set_kernel_stack(void *top);

/* Where the kernel was when a double fault took the CPU away. */
void segment_faulted_at(uint32_t *eip, uint32_t *ebp);

/* Puts a thread's descriptors in place. A register sees them when it is next loaded. */
void segments_load(const struct segments *segments);

/* Likewise for a second table of descriptors, or for none. */
void segment_load_local_table(const uint64_t *descriptors, size_t size);

/* Builds a descriptor (Intel SDM volume 3, figure 3-8). */
uint64_t segment_descriptor(uint32_t base, uint32_t limit, uint32_t flags);

/* Its flags, as they lie in its upper word. */
#define SEGMENT_ACCESSED  (1u << 8)
#define SEGMENT_WRITABLE  (1u << 9)  /* for code: readable */
#define SEGMENT_DOWNWARD  (1u << 10) /* for code: conforming */
#define SEGMENT_CODE      (1u << 11)
#define SEGMENT_MEMORY    (1u << 12) /* code or data, and not one of the CPU's own structures */
#define SEGMENT_USER      (3u << 13)
#define SEGMENT_PRESENT   (1u << 15)
#define SEGMENT_AVAILABLE (1u << 20) /* means nothing to the CPU */
#define SEGMENT_32_BIT    (1u << 22)
#define SEGMENT_IN_PAGES  (1u << 23) /* the limit's unit */
#define SEGMENT_MAX_LIMIT 0xFFFFF
#endif
