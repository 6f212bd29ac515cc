/*
 * The traces that have one access on each line:
 *
 *	0041f7a0 R         a course's trace, or with the R or W first
 *	 S be80199c,4      valgrind --tool=lackey --trace-mem=yes
 *	2 08049000 W       twohand record, with the process first, under a version line
 */
#include <ctype.h>
#include <string.h>

#include "scripts/sim/parser.h"

#define RECORDING_HEAD    "twohand-references"
#define RECORDING_VERSION 1
#define ADDRESS_DIGITS    8     /* so many digits are a course trace's address, and in hex */
#define ACCESS_MAX        65536 /* bytes */

struct access {
	uint64_t address, size, process;
	bool write;
};

/* Between the fields of a line, which may have been through a spreadsheet. */
static const char *skip_gap(const char *at)
{
	return at + strspn(at, " \t,;\"");
}

/* An access that crosses into another page is a reference to each. */
static bool emit_access(struct parser *parser, const struct access *access, enum page_naming naming)
{
	uint64_t page_size = parser->reading->page_size ? parser->reading->page_size : PAGE_SIZE;
	uint64_t more = (access->address % page_size + access->size - 1) / page_size;
	struct reference reference = { .address = access->address,
				       .page = access->address / page_size,
				       .space = (uint32_t)access->process,
				       .naming = naming,
				       .write = access->write };

	while (parser_emit(parser, &reference)) {
		if (more-- == 0)
			return true;
		reference.address = ++reference.page * page_size;
	}
	return false;
}

/* Each scan_ function says whether the whole line has its form. */
static bool scan_lackey(const char *at, struct access *access)
{
	if (!strchr("ILSM", *at) || !isblank(at[1]))
		return false;
	access->write = *at == 'S' || *at == 'M';
	at = scan_number(skip_blanks(at + 1), 16, &access->address);
	if (!at || *at != ',' || !(at = scan_number(at + 1, 10, &access->size)))
		return false;
	return !*skip_blanks(at) && access->size >= 1 && access->size <= ACCESS_MAX;
}

static bool scan_course(const char *at, unsigned base, struct access *access)
{
	at = skip_gap(at);

	const char *mark = is_mark(*at) ? at : NULL;
	at = scan_number(mark ? skip_gap(at + 1) : at, base, &access->address);
	if (!at)
		return false;
	if (!mark) {
		mark = skip_gap(at);
		at = mark + 1;
	}
	access->size = 1;
	access->write = is_write_mark(*mark);
	return is_mark(*mark) && !*skip_gap(at);
}

static bool read_lackey(struct parser *parser, const char *line)
{
	struct access access = { 0 };

	if (!scan_lackey(line, &access))
		return parser_fail(parser, line,
				   "expected a line of lackey's, like ' S be80199c,4'; valgrind's "
				   "--log-file keeps the program's own output apart");
	return emit_access(parser, &access, PAGES_HEX);
}

static bool read_course(struct parser *parser, const char *line)
{
	struct access access = { 0 };

	if (!*skip_gap(line))
		return true;
	if (!scan_course(line, parser->base, &access))
		return parser_fail(parser, line,
				   "expected an address and R or W, like '0041f7a0 R'");
	return emit_access(parser, &access, parser->base == 16 ? PAGES_HEX : PAGES_NUMBERED);
}

static bool read_recorded(struct parser *parser, const char *line)
{
	struct access access = { 0 };
	const char *at = scan_number(line, 10, &access.process);

	if (!at || !isblank(*at) || access.process > UINT32_MAX || !scan_course(at, 16, &access))
		return parser_fail(
			parser, line,
			"expected a process, an address and R or W, like '2 08049000 W'");
	return emit_access(parser, &access, PAGES_RECORDED);
}

static bool begin_recording(struct parser *parser, const char *at)
{
	uint64_t version;

	if (!scan_number(at, 10, &version) || version != RECORDING_VERSION)
		return parser_fail(parser, at,
				   "this recording is not of version %d, which is the one "
				   "that this simulator reads",
				   RECORDING_VERSION);
	if (parser->reading->page_size % PAGE_SIZE)
		return parser_fail(parser, at,
				   "a recording knows only pages of %u bytes, so "
				   "--page-size must be a multiple of that",
				   PAGE_SIZE);
	parser->read_line = read_recorded;
	return true;
}

/* "3 W" is page 3. Only 0x, a full-width address, or letters among digits show an address. */
static bool shows_an_address(const char *line)
{
	line += strspn(line, "RWrw \t,;\"");

	size_t digits = strspn(line, DIGITS), width = strspn(line, "0123456789abcdefABCDEF");
	return (line[0] == '0' && (line[1] | ' ') == 'x') || width >= ADDRESS_DIGITS ||
	       (digits < width && strcspn(line, DIGITS) < width);
}

bool trace_begin(struct parser *parser, const char *line)
{
	struct access access;

	if (!strncmp(line, RECORDING_HEAD, strlen(RECORDING_HEAD)))
		return begin_recording(parser, skip_blanks(line + strlen(RECORDING_HEAD)));
	if (scan_lackey(line, &access)) {
		parser->read_line = read_lackey;
	} else if (scan_course(line, 16, &access) && shows_an_address(line)) {
		parser->base = parser->base ? parser->base : 16;
		parser->read_line = read_course;
	}
	return !parser->read_line || parser->read_line(parser, line);
}
