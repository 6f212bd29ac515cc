/* The x87 and SSE registers. They hold the running program's values; the kernel leaves them be. */
#pragma once

#include "lib/types.h"

/* The image that FXSAVE stores (Intel SDM volume 1, 10.5.1). */
struct fpu_state {
	uint16_t control, status;
	uint8_t tags_and_pointers[20];
	uint32_t mxcsr, mxcsr_mask;
	uint8_t registers[480];
} __attribute__((aligned(16)));

void fpu_init(void);

/* Sets the registers as a program or a signal handler expects to find them. */
void fpu_reset(void);

static inline void fpu_save(struct fpu_state *state)
{
	__asm__ volatile("fxsave %0" : "=m"(*state));
}

static inline void fpu_load(const struct fpu_state *state)
{
	__asm__ volatile("fxrstor %0" : : "m"(*state));
}

/* Loads an image that a program may have changed, after clearing the bits that would fault. */
void fpu_load_untrusted(struct fpu_state *state);
