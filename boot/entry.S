/*
 * The first instructions. A Multiboot loader jumps here in 32-bit mode with paging off, so until
 * paging is on every address must be turned into a physical one by hand.
 */
#include "boot/boot.h"
#include "lib/layout.h"

#define PHYSICAL(address) ((address) - KERNEL_BASE)

/* Multiboot 0.6.96, 3.1. */
#define HEADER_MAGIC     0x1BADB002
#define WANTS_MEMORY_MAP 0x2

/* Intel SDM volume 3, 2.5 and table 4-4. */
#define CR0_WRITE_PROTECT 0x00010000 /* read-only pages bind the kernel too */
#define CR0_NO_CACHE      0x60000000 /* some firmware leaves the caches off */
#define CR0_PAGING        0x80000000
#define CR4_LARGE_PAGES   0x10
#define CR4_GLOBAL_PAGES  0x80
#define LARGE_PAGE_SIZE   0x400000
#define LARGE_WRITABLE    0x83
#define GLOBAL            0x100

#define DIRECTORY_ENTRY(address) (kernel_directory + ((address) >> 22) * 4)

	.section .multiboot, "a"
	.balign 4
	.long HEADER_MAGIC, WANTS_MEMORY_MAP, -(HEADER_MAGIC + WANTS_MEMORY_MAP)

	.text
	.globl boot_entry
boot_entry:
	/* The direct map. eax and ebx are the loader's message to kernel_main. */
	mov $PHYSICAL(DIRECTORY_ENTRY(KERNEL_BASE)), %edi
	mov $(LARGE_WRITABLE | GLOBAL), %edx
1:	mov %edx, (%edi)
	add $LARGE_PAGE_SIZE, %edx
	add $4, %edi
	cmp $PHYSICAL(DIRECTORY_ENTRY(DIRECT_MAP_END)), %edi
	jne 1b

	/* This code must stay where it is for the moment between paging and the jump. */
	movl $LARGE_WRITABLE, PHYSICAL(DIRECTORY_ENTRY(0))

	mov %cr4, %edx
	or $(CR4_LARGE_PAGES | CR4_GLOBAL_PAGES), %edx
	mov %edx, %cr4
	mov $PHYSICAL(kernel_directory), %ecx
	mov %ecx, %cr3
	mov %cr0, %edx
	and $~CR0_NO_CACHE, %edx
	or $(CR0_PAGING | CR0_WRITE_PROTECT), %edx
	mov %edx, %cr0
	mov $in_higher_half, %edx
	jmp *%edx

in_higher_half:
	movl $0, DIRECTORY_ENTRY(0)
	mov %ecx, %cr3

	mov $(boot_stack + BOOT_STACK_SIZE), %esp
	xor %ebp, %ebp /* where a backtrace ends */
	push %ebp
	popf
	push %ebx
	push %eax
	call kernel_main

	.bss
	.globl kernel_directory, boot_stack
	.balign 4096
kernel_directory:
	.skip 4096
boot_stack:
	.skip BOOT_STACK_SIZE
