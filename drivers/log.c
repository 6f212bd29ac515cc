/*
 * The log is the second serial line. A line that begins with @ is a message to the launcher. On a
 * machine without that line, the kernel's last words go to the console instead.
 */
#include "lib/log.h"

#include "drivers/console.h"
#include "drivers/power.h"
#include "drivers/serial.h"
#include "lib/format.h"
#include "lib/string.h"

#define STATUS_REFUSED 2

typedef void writer(const char *bytes, size_t count);

static void write_to_log(const char *bytes, size_t count)
{
	serial_write(SERIAL_LOG, bytes, count);
}

/* A program's name may hold anything, and must not end the line or steer the terminal. */
static void put_as_text(void *context, char character)
{
	writer **write = context;

	(*write)((uint8_t)character < ' ' || character == '\x7F' ? "?" : &character, 1);
}

static void write_line(writer *write, const char *prefix, const char *format, va_list arguments)
{
	const char *end = write == console_write ? "\r\n" : "\n";

	write(prefix, strlen(prefix));
	format_each(put_as_text, (void *)&write, format, arguments);
	write(end, strlen(end));
}

void log_line(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_line(write_to_log, "", format, arguments);
	va_end(arguments);
}

void log_notice(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_line(write_to_log, console_is_raw ? "@notice " : "", format, arguments);
	if (!console_is_raw)
		write_line(console_write, "twohand: ", format, arguments);
	va_end(arguments);
}

void log_last_words(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	if (serial_is_present(SERIAL_LOG))
		write_line(write_to_log, "", format, arguments);
	else
		write_line(console_write, "", format + (*format == '@'), arguments);
	va_end(arguments);
}

void log_refusal(const char *why)
{
	log_last_words("@refused %s", why);
	log_exit(STATUS_REFUSED);
}

void log_exit(int status)
{
	log_line("@exit %d", status);
	serial_drain(SERIAL_TERMINAL);
	serial_drain(SERIAL_LOG);
	if (status == 0 || serial_is_present(SERIAL_LOG))
		power_off();
	power_halt(); /* the screen is all that tells what went wrong */
}
