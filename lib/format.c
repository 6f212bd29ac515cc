/* A small printf. The simulator compiles this too. */
#include "lib/format.h"

#include "lib/string.h"

/* One conversion, and where it goes. */
struct field {
	void (*put)(void *context, char character);
	void *context;
	bool to_left, zeros;
	int width, precision;
	bool is_64_bits;
};

static void repeat(const struct field *field, char character, int count)
{
	while (count-- > 0)
		field->put(field->context, character);
}

static void put_padded(const struct field *field, bool negative, const char *text, size_t length)
{
	int padding = field->width - (int)length - negative;

	repeat(field, ' ', field->to_left || field->zeros ? 0 : padding);
	repeat(field, '-', negative);
	repeat(field, '0', field->zeros && !field->to_left ? padding : 0);
	for (size_t i = 0; i < length; i++)
		field->put(field->context, text[i]);
	repeat(field, ' ', field->to_left ? padding : 0);
}

static void put_number(const struct field *field, bool negative, uint64_t number, unsigned base)
{
	char digits[22]; /* 64 bits, in octal */
	size_t first = sizeof(digits);

	do
		digits[--first] = "0123456789abcdef"[number % base];
	while (number /= base);
	put_padded(field, negative, digits + first, sizeof(digits) - first);
}

static int read_count(const char **format, va_list *arguments)
{
	int count = 0;

	if (**format == '*') {
		++*format;
		return va_arg(*arguments, int);
	}
	while (**format >= '0' && **format <= '9')
		count = count * 10 + *(*format)++ - '0';
	return count;
}

/* Reads what lies between a % and its letter. Returns the letter's place. */
static const char *read_field(struct field *field, const char *format, va_list *arguments)
{
	for (; *format == '-' || *format == '0'; format++)
		*(*format == '-' ? &field->to_left : &field->zeros) = true;
	field->width = read_count(&format, arguments);
	if (field->width < 0) {
		field->to_left = true;
		field->width = -field->width;
	}
	field->precision = -1;
	if (*format == '.') {
		format++;
		field->precision = read_count(&format, arguments);
	}
	for (; *format == 'l' || *format == 'z'; format++)
		field->is_64_bits = format[-1] == 'l' || sizeof(long) == sizeof(uint64_t);
	return format;
}

static void put_field(const struct field *field, char letter, va_list *arguments)
{
	if (letter == 'd') {
		int64_t n =
			field->is_64_bits ? va_arg(*arguments, int64_t) : va_arg(*arguments, int);
		put_number(field, n < 0, n < 0 ? -(uint64_t)n : (uint64_t)n, 10);
	} else if (letter == 'u' || letter == 'x' || letter == 'o') {
		uint64_t n = field->is_64_bits ? va_arg(*arguments, uint64_t)
					       : va_arg(*arguments, unsigned);
		put_number(field, false, n, letter == 'u' ? 10 : letter == 'x' ? 16 : 8);
	} else if (letter == 'p') {
		put_number(field, false, (uintptr_t)va_arg(*arguments, void *), 16);
	} else if (letter == 's') {
		const char *text = va_arg(*arguments, const char *);
		put_padded(field, false, text,
			   field->precision < 0 ? strlen(text) : strnlen(text, field->precision));
	} else {
		if (letter == 'c')
			letter = (char)va_arg(*arguments, int);
		put_padded(field, false, &letter, 1);
	}
}

void format_each(void (*put)(void *context, char character), void *context, const char *format,
		 va_list arguments)
{
	va_list rest;

	va_copy(rest, arguments);
	for (; *format; format++) {
		if (*format != '%') {
			put(context, *format);
			continue;
		}
		struct field field = { .put = put, .context = context };
		format = read_field(&field, format + 1, &rest);
		put_field(&field, *format, &rest);
	}
	va_end(rest);
}

struct string {
	char *text;
	size_t length, size;
};

static void append(void *context, char character)
{
	struct string *string = context;

	if (string->length + 1 < string->size)
		string->text[string->length++] = character;
}

size_t format_string_list(char *text, size_t size, const char *format, va_list arguments)
{
	struct string string = { .text = text, .size = size };

	format_each(append, &string, format, arguments);
	if (size)
		text[string.length] = '\0';
	return string.length;
}

size_t format_string(char *text, size_t size, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	size_t length = format_string_list(text, size, format, arguments);
	va_end(arguments);
	return length;
}
