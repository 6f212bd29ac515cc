/* Copies between the kernel and the running program. The MMU does most of the checking. */
#include "kernel/cpu/usercopy.h"

#include "lib/errno.h"
#include "lib/sleep.h"
#include "lib/string.h"

#define STRING_STEP 64u /* divides a page, so no step reads from a page past the string's last */

/* In usercopy_moves.S. */
int usercopy_move(void *to, const void *from, size_t size);
int usercopy_fill(void *to, uint32_t word, size_t size);

int copy_from_user(void *to, uaddr_t from, size_t size)
{
	may_sleep();
	return is_user_range(from, size) ? usercopy_move(to, (const void *)from, size) : -EFAULT;
}

int copy_to_user(uaddr_t to, const void *from, size_t size)
{
	may_sleep();
	return is_user_range(to, size) ? usercopy_move((void *)to, from, size) : -EFAULT;
}

int clear_user(uaddr_t to, size_t size)
{
	may_sleep();
	return is_user_range(to, size) ? usercopy_fill((void *)to, 0, size) : -EFAULT;
}

int copy_string_from_user(char *to, uaddr_t from, size_t size)
{
	for (size_t done = 0; done < size;) {
		size_t step = MIN(size - done, STRING_STEP - (from + done) % STRING_STEP);

		if (copy_from_user(to + done, from + done, step))
			return -EFAULT;

		const char *end = memchr(to + done, '\0', step);
		if (end)
			return end - to;
		done += step;
	}
	return -ENAMETOOLONG;
}
