/* Makes references that a recording can be checked against, and prints where. */
#include <stdio.h>

#define PAGES 20

static volatile char memory[PAGES][4096] __attribute__((aligned(4096)));

int main(void)
{
	for (int pass = 0; pass < 3; pass++) {
		for (int page = 0; page < PAGES; page++) {
			if (memory[page][0] == 0 && pass == 2)
				memory[page][0] = 1;
		}
	}
	printf("%p\n", (void *)memory);
	return 7;
}
