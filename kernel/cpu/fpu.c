/* Turning on the x87 and SSE units. */
#include "kernel/cpu/fpu.h"

#include "lib/log.h"

/* Intel SDM volume 3, 2.5, and volume 1, 10.2.3. */
#define CR0_MONITOR       0x02
#define CR0_EMULATE       0x04
#define CR0_SWITCHED      0x08
#define CR0_NATIVE_ERRORS 0x20
#define CR4_FXSAVE        0x200
#define CR4_SIMD_ERRORS   0x400
#define CPUID_SSE2        (1u << 26)
#define MXCSR_USUAL_MASK  0xFFBF

/* Round to nearest, with every exception masked. */
static const struct fpu_state fresh = { .control = 0x37F, .mxcsr = 0x1F80 };
static uint32_t mxcsr_mask;

void fpu_init(void)
{
	uint32_t leaf = 1, features, cr0, cr4;
	struct fpu_state state;

	__asm__("cpuid" : "+a"(leaf), "=d"(features) : : "ebx", "ecx");
	if (!(features & CPUID_SSE2))
		log_refusal("this CPU lacks SSE2: Twohand needs a Pentium 4 or later");

	__asm__ volatile("mov %%cr0, %0; mov %%cr4, %1" : "=r"(cr0), "=r"(cr4));
	cr0 = (cr0 & ~(CR0_EMULATE | CR0_SWITCHED)) | CR0_MONITOR | CR0_NATIVE_ERRORS;
	cr4 |= CR4_FXSAVE | CR4_SIMD_ERRORS;
	__asm__ volatile("mov %0, %%cr0; mov %1, %%cr4" : : "r"(cr0), "r"(cr4));

	fpu_reset();
	fpu_save(&state);
	mxcsr_mask = state.mxcsr_mask ? state.mxcsr_mask : MXCSR_USUAL_MASK;
}

void fpu_reset(void)
{
	fpu_load(&fresh);
}

void fpu_load_untrusted(struct fpu_state *state)
{
	state->mxcsr &= mxcsr_mask;
	fpu_load(state);
}
