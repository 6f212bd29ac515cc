/* Changing from one kernel stack to another. */
	.cfi_sections .debug_frame
	.text

/*
 * void switch_stacks(uint32_t *save_esp, uint32_t new_esp)
 * Pushes a struct switch_frame on the old stack, and pops one from the new.
 */
	.globl switch_stacks
	.type switch_stacks, @function
switch_stacks:
	.cfi_startproc
	mov 4(%esp), %eax
	mov 8(%esp), %edx
	.irp register, %ebp, %edi, %esi, %ebx
	push \register
	.cfi_adjust_cfa_offset 4
	.cfi_rel_offset \register, 0
	.endr
	mov %esp, (%eax)
	mov %edx, %esp
	.irp register, %ebx, %esi, %edi, %ebp
	pop \register
	.cfi_adjust_cfa_offset -4
	.cfi_restore \register
	.endr
	ret
	.cfi_endproc
	.size switch_stacks, . - switch_stacks

/* Where the first switch to a thread returns to. Only its trap frame is left on the stack. */
	.globl switch_to_new_thread
	.type switch_to_new_thread, @function
switch_to_new_thread:
	.cfi_startproc
	.cfi_undefined %eip
	call thread_begin
	jmp trap_return
	.cfi_endproc
	.size switch_to_new_thread, . - switch_to_new_thread
