/*
 * The way into the kernel and out again. The CPU pushes ss, esp (from user mode), eflags, cs, eip
 * and perhaps an error code; this code pushes the rest of a struct trap_frame, and calls trap().
 */
#include "kernel/cpu/fixup.h"
#include "kernel/cpu/segment.h"

/* Offsets in struct trap_frame. */
#define FRAME_DS  28
#define FRAME_ES  32
#define FRAME_FS  36
#define FRAME_GS  40
#define FRAME_EIP 52
#define FRAME_CS  56

#define STUB_COUNT      48 /* 32 exceptions and 16 interrupt lines */
#define TRAP_PROTECTION 13
#define TRAP_SYSCALL    0x80

/* A bit for each exception that comes with an error code (Intel SDM volume 3, table 6-1). */
#define HAS_ERROR_CODE 0x227D00

	.cfi_sections .debug_frame

	.section .rodata
	.globl trap_stubs
	.balign 4
trap_stubs:

/* Each stub has a name of its own, so that gdb's `step` stops at its first instruction. */
.macro stub vector
	.long trap_stub_\vector
	.pushsection .text
trap_stub_\vector:
	.if \vector >= 32 || !((HAS_ERROR_CODE >> \vector) & 1)
	push $0
	.endif
	push $\vector
	jmp trap_entry
	.popsection
.endm

	.altmacro
	.set next_vector, 0
	.rept STUB_COUNT
	stub %next_vector
	.set next_vector, next_vector + 1
	.endr
	.noaltmacro

	.text
	.globl trap_syscall_stub
trap_syscall_stub:
	push $0
	push $TRAP_SYSCALL

	.globl trap_entry, trap_handled, trap_return
	.type trap_entry, @function
trap_entry:
	.cfi_startproc simple
	.cfi_signal_frame

	/* Tell a debugger where the interrupted registers are, so that its backtrace goes on. */
	.cfi_def_cfa %esp, 20 /* past the vector, the error code, eip, cs and eflags */
	.cfi_offset %eip, -12
	/* In DWARF's stack language: esp = (the saved cs & 3) ? the word at the CFA : the CFA. */
	.cfi_escape 0x16, 4, 13,  0x12, 0x38, 0x1C, 0x06, 0x33, 0x1A, 0x30, 0x29, 0x28, 1, 0, 0x06, 0x96
	.irp register, %gs, %fs, %es, %ds, %eax, %ebp, %edi, %esi, %edx, %ecx, %ebx
	push \register
	.cfi_adjust_cfa_offset 4
	.cfi_rel_offset \register, 0
	.endr

	mov $KERNEL_DS, %eax
	mov %eax, %ds
	mov %eax, %es
	cld /* C code assumes it, and the program may have been copying backwards */
	push %esp
	.cfi_adjust_cfa_offset 4
	call trap
trap_handled:
	add $4, %esp
	.cfi_adjust_cfa_offset -4

trap_return:
	may_fault stale_ds, mov FRAME_DS(%esp), %ds
	may_fault stale_es, mov FRAME_ES(%esp), %es
	testb $3, FRAME_CS(%esp)
	jz 1f /* back to the kernel, which does not use fs and gs */
	may_fault stale_fs, mov FRAME_FS(%esp), %fs
	may_fault stale_gs, mov FRAME_GS(%esp), %gs
1:	mov 0(%esp), %ebx
	mov 4(%esp), %ecx
	mov 8(%esp), %edx
	mov 12(%esp), %esi
	mov 16(%esp), %edi
	mov 20(%esp), %ebp
	mov 24(%esp), %eax
	add $FRAME_EIP, %esp
	.cfi_adjust_cfa_offset -FRAME_EIP
	may_fault cannot_return, iret
	.cfi_endproc
	.size trap_entry, . - trap_entry

/* A program can delete a segment that it has loaded. It then gets the null selector. */
.macro null_selector name, offset
\name:
	movl $0, \offset(%esp)
	jmp trap_return
.endm
	null_selector stale_ds, FRAME_DS
	null_selector stale_es, FRAME_ES
	null_selector stale_fs, FRAME_FS
	null_selector stale_gs, FRAME_GS

/* Its cs, ss or eip is bad. The stack is just as if the program itself had faulted, so say it did. */
cannot_return:
	push $0
	push $TRAP_PROTECTION
	jmp trap_entry
