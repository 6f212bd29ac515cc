/* The basic types, and the names that keep the kinds of address apart. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint32_t paddr_t; /* a physical address */
typedef uint32_t pfn_t;   /* a frame number: a physical address over PAGE_SIZE */
typedef uint32_t uaddr_t; /* a user's virtual address; the kernel never follows one directly */
typedef uint32_t slot_t;  /* a page's place in swap; 0 is no place */
typedef uint32_t pte_t;   /* an entry of a page table or directory */

#define KIB 1024u
#define MIB (1024 * KIB)

#define PAGE_SHIFT   12
#define PAGE_SIZE    (1u << PAGE_SHIFT)
#define KIB_PER_PAGE (PAGE_SIZE / KIB)

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* These evaluate their arguments twice. */
#define MIN(a, b)           ((a) < (b) ? (a) : (b))
#define MAX(a, b)           ((a) > (b) ? (a) : (b))
#define CLAMP(x, low, high) MIN(MAX(x, low), high)
#define ROUND_DOWN(x, unit) ((x) - (x) % (unit))
#define ROUND_UP(x, unit)   ROUND_DOWN((x) + (unit)-1, unit)
#define DIVIDE_UP(x, unit)  (((x) + (unit)-1) / (unit))

/* The structure whose `member` lies at `pointer`. */
#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
