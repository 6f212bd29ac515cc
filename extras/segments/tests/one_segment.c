/* Makes a segment of 100 bytes, and calls reach() for gdb to stop at. */
#include <asm/ldt.h>
#include <sys/syscall.h>
#include <unistd.h>

volatile char bytes[100];

void reach(void)
{
}

int main(void)
{
	struct user_desc segment = { .base_addr = (unsigned long)bytes, .limit = 99 };

	bytes[50] = 1;
	syscall(SYS_modify_ldt, 1, &segment, sizeof segment);
	reach();
	return 0;
}
