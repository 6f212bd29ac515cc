/*
 * For programs that run under --icount, where time is a count of instructions. While the CPU waits
 * for a disk, though, the clock races on for as long as the host takes. So the whole program is
 * read before the first case, and no case has to wait for its own text.
 */
#pragma once

#include "pressure.h"

#include <link.h>
#include <sys/auxv.h>

__attribute__((constructor)) static void read_whole_program(void)
{
	const ElfW(Phdr) *parts = (const void *)getauxval(AT_PHDR);

	for (const ElfW(Phdr) *part = parts; part < parts + getauxval(AT_PHNUM); part++) {
		uintptr_t end = part->p_type == PT_LOAD ? part->p_vaddr + part->p_filesz : 0;

		for (uintptr_t address = part->p_vaddr & -PAGE; address < end; address += PAGE)
			(void)*(const volatile char *)address;
	}
}
