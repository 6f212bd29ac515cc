/* What the stress program does with segments. */
#pragma once

#include "../../../tests/guest/stress_model.h"

#include <asm/ldt.h>
#include <sys/syscall.h>

#define FIRST_LOCAL_SELECTOR 7

/* The fault is taken through a segment. It stays loaded, across later switches and forks. */
OPERATION(read_through_segment, 10)
{
	size_t page = draw_page();
	struct user_desc segment = { .base_addr = (uintptr_t)address_of(page),
				     .limit = PAGE - 1,
				     .seg_32bit = 1 };
	uint32_t word;

	if (!allows(page, PROT_READ))
		return;
	CALL(syscall(SYS_modify_ldt, 1, &segment, sizeof segment));
	__asm__ volatile("mov %1, %%fs; mov %%fs:4, %0"
			 : "=r"(word)
			 : "r"(FIRST_LOCAL_SELECTOR)
			 : "memory");
	CHECK_EQ(word, ((uint32_t *)address_of(page))[1]);
	page_check(page);
}
