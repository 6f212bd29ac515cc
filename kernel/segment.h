/* Segments. All are flat, but for those that a program makes. Assembly includes this too. */
#pragma once

/* Selectors, as Linux has them: an index into the GDT times 8, plus a privilege level. */
#define KERNEL_CS 0x60
#define KERNEL_DS 0x68
#define USER_CS   0x73
#define USER_DS   0x7B

#ifndef __ASSEMBLER__
#include "kernel/lib/types.h"

#define TLS_FIRST 6 /* the GDT's entries for thread-local storage */
#define TLS_COUNT 3

/* A thread's own descriptors. */
struct segments {
	uint64_t tls[TLS_COUNT];
	uint64_t *ldt; /* NULL until it makes a segment there */
};
#endif
