/*
 * Zeroing and copying are most of the cost of a fault that needs no disk. SSE moves 16 bytes an
 * instruction, four times as many as memset and memcpy. Its registers belong to the interrupted
 * program, so the one that is borrowed is put back.
 */
#include "lib/copy.h"

#include "lib/setting.h"
#include "lib/string.h"

#define BYTES_PER_TURN 1024 /* of each loop below: 64 moves */

static uint32_t wide_copies = true;
SETTING(wide_copies, "wide_copy", "Zero and copy frames with SSE instructions.", SWITCH);

struct xmm {
	uint32_t words[4];
};

static inline void xmm0_save(struct xmm *saved)
{
	__asm__ volatile("movups %%xmm0, %0" : "=m"(*saved));
}

static inline void xmm0_restore(const struct xmm *saved)
{
	__asm__ volatile("movups %0, %%xmm0" : : "m"(*saved));
}

void frame_zero(void *frame)
{
	struct xmm saved;

	if (!wide_copies) {
		memset(frame, 0, PAGE_SIZE);
		return;
	}
	xmm0_save(&saved);
	__asm__ volatile("xorps %xmm0, %xmm0");
	for (uint32_t done = 0; done < PAGE_SIZE; done += BYTES_PER_TURN)
		__asm__ volatile(".set at, 0\n"
				 ".rept 64\n"
				 "movaps %%xmm0, at(%0)\n"
				 ".set at, at + 16\n"
				 ".endr"
				 :
				 : "r"((char *)frame + done)
				 : "memory");
	xmm0_restore(&saved);
}

void frame_copy(void *to, const void *from)
{
	struct xmm saved;

	if (!wide_copies) {
		memcpy(to, from, PAGE_SIZE);
		return;
	}
	xmm0_save(&saved);
	for (uint32_t done = 0; done < PAGE_SIZE; done += BYTES_PER_TURN)
		__asm__ volatile(".set at, 0\n"
				 ".rept 64\n"
				 "movaps at(%1), %%xmm0\n"
				 "movaps %%xmm0, at(%0)\n"
				 ".set at, at + 16\n"
				 ".endr"
				 :
				 : "r"((char *)to + done), "r"((const char *)from + done)
				 : "memory");
	xmm0_restore(&saved);
}

bool frame_is_zero(const void *frame)
{
	const uint32_t *words = frame;

	for (uint32_t i = 0; i < PAGE_SIZE / sizeof(*words); i += 8)
		if (words[i] | words[i + 1] | words[i + 2] | words[i + 3] | words[i + 4] |
		    words[i + 5] | words[i + 6] | words[i + 7])
			return false;
	return true;
}
