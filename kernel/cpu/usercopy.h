/*
 * The only way from the kernel into the running program's memory. A copy takes real page faults, so
 * it may sleep. If one cannot be served the copy returns -EFAULT, perhaps with a part done.
 */
#pragma once

#include "lib/layout.h"

/* These return 0 or -EFAULT. */
int copy_from_user(void *to, uaddr_t from, size_t size);
int copy_to_user(uaddr_t to, const void *from, size_t size);
int clear_user(uaddr_t to, size_t size);

/* Returns the length, -EFAULT, or -ENAMETOOLONG if the first `size` bytes hold no NUL. */
int copy_string_from_user(char *to, uaddr_t from, size_t size);

/* Whether the range lies below the kernel. It says nothing of what is mapped there. */
static inline bool is_user_range(uaddr_t start, size_t size)
{
	return size <= USER_END && start <= USER_END - size;
}
