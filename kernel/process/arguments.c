/* Carrying the arguments of exec from one address space to the next. */
#include "kernel/process/arguments.h"

#include "kernel/cpu/usercopy.h"
#include "lib/errno.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"

#define STACK_ALIGNMENT 16

/* The text lies at offsets from this up to ARGUMENTS_MAX. */
static uint32_t text_start(const struct arguments *arguments)
{
	return ARGUMENTS_MAX - arguments->size;
}

static char *byte_at(const struct arguments *arguments, uint32_t offset)
{
	return arguments->pages[offset / PAGE_SIZE] + offset % PAGE_SIZE;
}

/* The offset just past the string that begins at `offset`. */
static uint32_t skip_string(const struct arguments *arguments, uint32_t offset)
{
	while (*byte_at(arguments, offset++))
		continue;
	return offset;
}

uint32_t arguments_room(const struct arguments *arguments)
{
	return arguments->size + arguments->count * sizeof(uaddr_t);
}

uint32_t arguments_quote(const struct arguments *arguments, char *text, uint32_t size)
{
	uint32_t length = MIN(size, arguments->size - arguments->environment_size);

	for (uint32_t i = 0; i < length; i++)
		text[i] = *byte_at(arguments, text_start(arguments) + i);
	return length;
}

/* Makes room before the others for one string of `size` bytes. */
static int add_string(struct arguments *arguments, uint32_t size)
{
	if (arguments_room(arguments) + size + sizeof(uaddr_t) > ARGUMENTS_MAX)
		return -E2BIG;
	arguments->size += size;
	arguments->count++;
	for (size_t i = text_start(arguments) / PAGE_SIZE;
	     i < ARRAY_SIZE(arguments->pages) && !arguments->pages[i]; i++) {
		arguments->pages[i] = kmalloc(PAGE_SIZE);
		if (!arguments->pages[i])
			return -ENOMEM;
	}
	return 0;
}

int arguments_prepend(struct arguments *arguments, const char *word)
{
	uint32_t size = strlen(word) + 1;

	int error = add_string(arguments, size);
	for (uint32_t i = 0; i < size && !error; i++)
		*byte_at(arguments, text_start(arguments) + i) = word[i];
	return error;
}

void arguments_drop_first(struct arguments *arguments)
{
	if (arguments->count > arguments->environment_count) {
		arguments->size = ARGUMENTS_MAX - skip_string(arguments, text_start(arguments));
		arguments->count--;
	}
}

static int user_string_length(uaddr_t string)
{
	char piece[128];

	for (int length = 0; length < (int)ARGUMENTS_MAX; length += sizeof piece) {
		int rest = copy_string_from_user(piece, string + length, sizeof piece);
		if (rest != -ENAMETOOLONG)
			return rest < 0 ? rest : length + rest;
	}
	return -E2BIG;
}

static int prepend_from_user(struct arguments *arguments, uaddr_t string)
{
	int length = user_string_length(string);
	if (length < 0)
		return length;

	int error = add_string(arguments, length + 1);
	uint32_t offset = text_start(arguments), end = offset + length;
	while (offset < end && !error) {
		uint32_t size = MIN(end - offset, PAGE_SIZE - offset % PAGE_SIZE);
		error = copy_from_user(byte_at(arguments, offset), string, size);
		string += size;
		offset += size;
	}

	/* The string may be in shared memory and have changed, so its end is not copied. */
	if (!error)
		*byte_at(arguments, end) = '\0';
	return error;
}

/* Finds the array's end, and takes its strings from there backwards. */
static int gather_array(struct arguments *arguments, uaddr_t array)
{
	uaddr_t at = array, string;

	for (; array; at += sizeof string) {
		if (copy_from_user(&string, at, sizeof string))
			return -EFAULT;
		if (!string)
			break;
		if (at - array > ARGUMENTS_MAX)
			return -E2BIG;
	}
	while (at != array) {
		at -= sizeof string;
		int error = copy_from_user(&string, at, sizeof string);
		if (!error)
			error = prepend_from_user(arguments, string);
		if (error)
			return error;
	}
	return 0;
}

int arguments_gather(struct arguments *arguments, uaddr_t argv, uaddr_t envp)
{
	int error = gather_array(arguments, envp);

	arguments->environment_size = arguments->size;
	arguments->environment_count = arguments->count;
	return error ? error : gather_array(arguments, argv);
}

/* Stores a word of the new stack, and moves on. */
static int put_word(uaddr_t *at, uint32_t word)
{
	*at += sizeof word;
	return copy_to_user(*at - sizeof word, &word, sizeof word);
}

int arguments_push(const struct arguments *arguments, const struct auxiliary *vector,
		   size_t vector_size, uaddr_t *top)
{
	uaddr_t origin = *top - ARGUMENTS_MAX; /* where offset 0 would lie */
	uint32_t argc = arguments->count - arguments->environment_count;
	int error = 0;

	for (uint32_t end = ARGUMENTS_MAX; end > text_start(arguments) && !error;
	     end -= PAGE_SIZE) {
		uint32_t start = MAX(end - PAGE_SIZE, text_start(arguments));
		error = copy_to_user(origin + start, byte_at(arguments, start), end - start);
	}

	*top -= arguments_room(arguments) + 3 * sizeof(uaddr_t) + vector_size; /* argc and two 0s */
	*top = ROUND_DOWN(*top, STACK_ALIGNMENT);
	uaddr_t at = *top;
	if (error || put_word(&at, argc))
		return -EFAULT;

	uint32_t offset = text_start(arguments);
	for (uint32_t i = 0; i < arguments->count; i++) {
		if (put_word(&at, origin + offset) || (i + 1 == argc && put_word(&at, 0)))
			return -EFAULT;
		offset = skip_string(arguments, offset);
	}
	return put_word(&at, 0) ? -EFAULT : copy_to_user(at, vector, vector_size);
}

void arguments_free(struct arguments *arguments)
{
	for (size_t i = 0; i < ARRAY_SIZE(arguments->pages); i++)
		kfree(arguments->pages[i], PAGE_SIZE);
}
