/* Panics, beyond what lib/log.h says of them. */
#pragma once

/* Runs as a task of its own, since the usual cause is that the kernel's stack is full. */
_Noreturn void panic_double_fault(void);

/* Commits the blunder that the `crash` setting asks for, if any. */
void panic_rehearse(void);
