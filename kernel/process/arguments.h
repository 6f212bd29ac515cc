/*
 * A new program's arguments and environment, on their way from the old space to the new stack. They
 * are gathered backwards, as the stack will hold them, in pages that need not be contiguous.
 */
#pragma once

#include "lib/types.h"

#define ARGUMENTS_MAX (128 * KIB) /* the text, and a pointer for each string */

/* All zero is an empty one. Any of the calls may sleep. */
struct arguments {
	char *pages[ARGUMENTS_MAX / PAGE_SIZE];
	uint32_t size;  /* of the text, which lies at the very end of the pages */
	uint32_t count; /* of strings */

	/* The same two, as they were when the environment was complete. */
	uint32_t environment_size, environment_count;
};

/* One entry of the auxiliary vector, which tells the C library about the program and machine. */
struct auxiliary {
	uint32_t type, value;
};

/* Takes execve's two arrays; either may be 0. Returns 0, -E2BIG, -EFAULT or -ENOMEM. */
int arguments_gather(struct arguments *arguments, uaddr_t argv, uaddr_t envp);

/* Puts a word before the first argument. Returns 0, -E2BIG or -ENOMEM. */
int arguments_prepend(struct arguments *arguments, const char *word);

/* Removes the first argument, if there is one. */
void arguments_drop_first(struct arguments *arguments);

/* Copies as much of the arguments' text as fits, without the environment. Returns how much. */
uint32_t arguments_quote(const struct arguments *arguments, char *text, uint32_t size);

/* The bytes of stack that the text and its pointers will take. */
uint32_t arguments_room(const struct arguments *arguments);

/*
 * Builds a program's first stack in the running space, below *top, and lowers that to the stack
 * pointer. Returns 0 or -EFAULT (System V i386 ABI, 2.3.1).
 *
 *	esp -> | argc | argv... 0 | envp... 0 | auxiliary vector | their text | <- top
 */
int arguments_push(const struct arguments *arguments, const struct auxiliary *vector,
		   size_t vector_size, uaddr_t *top);

void arguments_free(struct arguments *arguments);
