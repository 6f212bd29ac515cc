/* Where this process's pages lie in RAM. */
#pragma once

#include <stdint.h>

/* The number of the frame that holds the address, or 0 if the page is not in memory. */
uint32_t pagemap_frame(const volatile void *address);
