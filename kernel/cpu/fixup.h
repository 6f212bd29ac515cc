/*
 * Fixups: the few instructions of the kernel that a program can make fault, each with the place
 * where the kernel goes on if it does. A fault anywhere else is a panic.
 */
#pragma once

#ifdef __ASSEMBLER__
/* clang-format off */
.macro may_fault recovery, instruction:vararg
.Lrisky\@:
	\instruction
	.pushsection .fixups, "a"
	.long .Lrisky\@, \recovery
	.popsection
.endm
/* clang-format on */
#else
#include "lib/types.h"

struct fixup {
	uint32_t instruction, recovery;
};

extern const struct fixup fixups_start[], fixups_end[];
#endif
