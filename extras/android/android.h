/* The requests of /dev/ashmem and /dev/ion, as Android has them. Programs include this too. */
#pragma once

#include <stdint.h>

#define ASHMEM_SET_SIZE         0x40047703 /* the argument is the size itself */
#define ASHMEM_GET_SIZE         0x00007704
#define ASHMEM_PIN              0x40087707 /* returns ASHMEM_WAS_PURGED or 0 */
#define ASHMEM_UNPIN            0x40087708
#define ASHMEM_GET_PIN_STATUS   0x00007709 /* returns 1 if all of the range is pinned */
#define ASHMEM_PURGE_ALL_CACHES 0x0000770A /* returns a number of pages */

#define ASHMEM_WAS_PURGED 1

/* In bytes, on page boundaries. A length of 0 reaches to the end. */
struct ashmem_pin {
	uint32_t offset, length;
};

#define ION_IOC_ALLOC 0xC0184900

/* Twohand's own, on a buffer's descriptor: stores its physical address in a uint32_t. */
#define ION_IOC_ADDRESS 0x80044980

struct ion_allocation {
	uint64_t length;
	uint32_t heap_mask; /* there is one heap, so any but 0 will do */
	uint32_t flags;     /* 0 */
	uint32_t fd;        /* the result */
	uint32_t unused;
};
