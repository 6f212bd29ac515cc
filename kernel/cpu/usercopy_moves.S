/* The instructions that touch a program's memory. Each function returns 0 or -EFAULT. */
#include "kernel/cpu/fixup.h"
#include "lib/errno.h"

	.cfi_sections .debug_frame

/* Saves what the caller keeps, and loads the three arguments into edi, esi and edx. */
.macro begin name
	.globl \name
	.type \name, @function
\name:
	.cfi_startproc
	push %ebp
	.cfi_def_cfa_offset 8
	.cfi_offset %ebp, -8
	mov %esp, %ebp
	.cfi_def_cfa_register %ebp
	push %edi
	push %esi
	.cfi_offset %edi, -12
	.cfi_offset %esi, -16
	mov 8(%ebp), %edi
	mov 12(%ebp), %esi
	mov 16(%ebp), %edx
.endm

/* Repeats a string instruction over edx bytes, by words as far as it can, and returns. */
.macro repeat name, instruction
	mov %edx, %ecx
	shr $2, %ecx
	may_fault 2f, rep \instruction\()l
	mov %edx, %ecx
	and $3, %ecx
	may_fault 2f, rep \instruction\()b
	xor %eax, %eax
1:	pop %esi
	pop %edi
	pop %ebp
	ret
2:	mov $-EFAULT, %eax
	jmp 1b
	.cfi_endproc
	.size \name, . - \name
.endm

	.text
	begin usercopy_move
	repeat usercopy_move, movs

	begin usercopy_fill
	mov %esi, %eax
	repeat usercopy_fill, stos
