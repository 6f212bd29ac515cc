/* Memory and strings. The compiler calls the first few by itself, to copy and clear structures. */
#include "lib/string.h"

#include "lib/types.h"

void *memcpy(void *to, const void *from, size_t size)
{
	void *at = to;
	size_t words = size / 4;

	__asm__ volatile("rep movsl; mov %3, %%ecx; rep movsb"
			 : "+&D"(at), "+&S"(from), "+&c"(words)
			 : "r"(size % 4)
			 : "memory");
	return to;
}

void *memmove(void *to, const void *from, size_t size)
{
	if ((uintptr_t)to - (uintptr_t)from >= size)
		return memcpy(to, from, size); /* which copies upwards */
	while (size--)
		((char *)to)[size] = ((const char *)from)[size];
	return to;
}

void *memset(void *to, int byte, size_t size)
{
	void *at = to;
	size_t words = size / 4;

	__asm__ volatile("rep stosl; mov %3, %%ecx; rep stosb"
			 : "+&D"(at), "+&c"(words)
			 : "a"((uint8_t)byte * 0x01010101u), "r"(size % 4)
			 : "memory");
	return to;
}

int memcmp(const void *a, const void *b, size_t size)
{
	const uint8_t *left = a, *right = b;

	for (size_t i = 0; i < size; i++)
		if (left[i] != right[i])
			return left[i] - right[i];
	return 0;
}

void *memchr(const void *bytes, int byte, size_t size)
{
	for (const uint8_t *at = bytes; size--; at++)
		if (*at == (uint8_t)byte)
			return (void *)at;
	return NULL;
}

size_t strnlen(const char *text, size_t limit)
{
	size_t length = 0;

	while (length < limit && text[length])
		length++;
	return length;
}

size_t strlen(const char *text)
{
	return strnlen(text, SIZE_MAX);
}

int strncmp(const char *a, const char *b, size_t limit)
{
	for (; limit--; a++, b++)
		if (*a != *b || !*a)
			return (uint8_t)*a - (uint8_t)*b;
	return 0;
}

int strcmp(const char *a, const char *b)
{
	return strncmp(a, b, SIZE_MAX);
}

char *strchr(const char *text, int character)
{
	return memchr(text, character, strlen(text) + 1);
}

char *strrchr(const char *text, int character)
{
	for (size_t i = strlen(text) + 1; i--;)
		if (text[i] == (char)character)
			return (char *)text + i;
	return NULL;
}
