/* The tutorial's program. Its array is larger than the RAM that the tutorial gives it. */
#include <stdio.h>

#define PAGES 1500

static _Alignas(4096) char pages[PAGES][4096];

int main(void)
{
	pages[0][0] = 42;
	for (int i = 1; i < PAGES; i++)
		pages[i][0] = 1;
	printf("%d\n", pages[0][0]);
	return 0;
}
