/* What the boot loader tells the kernel. Assembly includes this too. */
#pragma once

#define BOOT_STACK_SIZE 8192

#ifndef __ASSEMBLER__
#include "mm/frame.h"

#define BOOT_RANGES 16

struct boot_facts {
	char settings[1024];
	struct ram_range free_ram[BOOT_RANGES]; /* in the direct map, less the kernel's image */
	int free_ranges;
	uint32_t unused_mib; /* RAM beyond the direct map */
};

/* Left behind when the first thread starts. After that it serves a double fault. */
extern char boot_stack[BOOT_STACK_SIZE];

/* Copies what matters of the loader's message, which lies in RAM that is about to be given away. */
void multiboot_read(uint32_t magic, paddr_t message, struct boot_facts *facts);

/* Where boot/entry.S goes once paging is on. */
_Noreturn void kernel_main(uint32_t magic, paddr_t message);
#endif
