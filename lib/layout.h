/*
 * The map of every address space. Assembly includes this too.
 *
 *   0          USER_START                USER_END = KERNEL_BASE        DIRECT_MAP_END    4 GiB
 *   | nothing  | program, heap, mappings, stack | RAM, frame for frame | kernel stacks   |
 */
#pragma once

#define USER_START     0x00010000 /* so that a null pointer faults, even with an offset */
#define USER_END       0xC0000000
#define KERNEL_BASE    0xC0000000
#define DIRECT_MAP_END 0xFE000000

#ifndef __ASSEMBLER__
#include "lib/types.h"

#if __STDC_HOSTED__
extern char *host_ram; /* stands for RAM where the allocators run in a test or the simulator */
#define DIRECT_MAP ((uintptr_t)host_ram)
#else
#define DIRECT_MAP KERNEL_BASE
#endif

static inline void *physical_to_kernel(paddr_t address)
{
	return (void *)(uintptr_t)(address + DIRECT_MAP);
}

/* Holds for the kernel's data and for allocated memory, but not for its stacks. */
static inline paddr_t kernel_to_physical(const void *pointer)
{
	return (paddr_t)((uintptr_t)pointer - DIRECT_MAP);
}
#endif
