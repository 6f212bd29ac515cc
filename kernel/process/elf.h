/* Reading a program's ELF headers. It trusts nothing in them, and compiles on the host too. */
#pragma once

#include "lib/layout.h"

#define ELF_SEGMENTS_MAX     16
#define ELF_INTERPRETER_SIZE 256
#define ELF_HEADER_SIZE      32                    /* of one program header */
#define ELF_ADDRESS_END      (USER_END - 16 * MIB) /* the rest is left to the stack */

/* Bytes of the file followed by zeroes. Segments are in ascending order and share no page. */
struct elf_segment {
	uaddr_t address;
	uint32_t size;
	uint32_t offset, file_size; /* the offset and the address lie alike within a page */
	bool readable, writable, executable;
};

struct elf {
	bool movable; /* position-independent: its addresses count from wherever it is put */
	uaddr_t entry;
	uaddr_t start, end; /* whole pages, around all the segments */
	uaddr_t headers;    /* where the program headers will be in memory */
	uint32_t header_count;
	struct elf_segment segments[ELF_SEGMENTS_MAX];
	uint32_t segment_count;
	char interpreter[ELF_INTERPRETER_SIZE]; /* the dynamic linker's path, or empty */
};

struct elf_file {
	uint64_t size;
	/* Reads bytes that lie within the file. Returns 0 or an error. */
	int (*read)(void *context, uint32_t offset, void *buffer, uint32_t size);
	void *context;
};

/*
 * Returns 0, an error of `read`, or -ENOEXEC. With the last, *problem says what is wrong, unless
 * the file is not ELF at all; otherwise it is NULL.
 */
int elf_read(struct elf *elf, const struct elf_file *file, const char **problem);
