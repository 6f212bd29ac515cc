/* Kernel stacks. Below each lies a page that is never mapped, so an overflow faults at once. */
#pragma once

#include "lib/types.h"

#define STACK_SIZE (2 * PAGE_SIZE)

/* Makes the page tables for them, before any space copies the directory. Returns how many fit. */
uint32_t stack_init(void);

/* Returns a new stack's lowest address, or NULL. May sleep. */
void *stack_alloc(void);
void stack_free(void *stack);

/* Whether the address lies in a stack that is in use. */
bool stack_holds(const void *address);
