/*
 * System calls. A program puts a call's number in eax and up to six arguments in ebx, ecx, edx,
 * esi, edi and ebp, and executes `int 0x80`. The result comes back in eax, negative for an error.
 */
#pragma once

#include "kernel/abi.h"
#include "kernel/cpu/usercopy.h"
#include "lib/errno.h"
#include "lib/table.h"

struct syscall {
	uint32_t number;
	const char *name;
	void (*function)(void); /* really takes up to six words and returns an int */
};

/*
 * Defines sys_NAME and enters it in the table under Linux's number. Every parameter is one word,
 * so a pointer is a uaddr_t and a 64-bit value is two parameters, the low half first.
 *
 *	SYSCALL(3, read, int fd, uaddr_t buffer, size_t size) { ... }
 *	SYSCALL(20, getpid, void) { ... }
 *
 * A call that waits for something that may never come sleeps with signal_sleep, and passes on its
 * -ERESTART if it has done nothing yet.
 */
#define SYSCALL(number, name, ...)                                                                 \
	static int sys_##name(__VA_ARGS__);                                                        \
	static const struct syscall name##_row = { number, #name, (void (*)(void))sys_##name };    \
	TABLE_ADD(syscalls, name##_row);                                                           \
	static int sys_##name(__VA_ARGS__)

/* The result of sigreturn, which has set every register itself. */
#define REGISTERS_ARE_SET (-513)

/* Stores a result for a caller that may have passed a null pointer. Returns 0 or -EFAULT. */
static inline int copy_to_user_if_asked(uaddr_t to, const void *from, size_t size)
{
	return to ? copy_to_user(to, from, size) : 0;
}
