/* One movs whose code, source and destination each lie across two pages, none of them mapped. */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#define PAGE 4096

int main(void)
{
	static const unsigned char copy_word[] = { 0x66, 0xa5, 0xc3 }; /* movsw; ret */
	char *memory = mmap(NULL, 6 * PAGE, PROT_READ | PROT_WRITE | PROT_EXEC,
			    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	char *code = memory + PAGE - 1, *from = code + 2 * PAGE, *to = code + 4 * PAGE;

	memcpy(code, copy_word, sizeof copy_word);
	memcpy(from, "ok", 2);
	madvise(memory, 6 * PAGE, MADV_PAGEOUT);
	__asm__ volatile("call *%2" : "+S"(from), "+D"(to) : "r"(code) : "memory");
	return puts(to - 2) < 0;
}
