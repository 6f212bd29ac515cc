/* Reading requests. Where two readings are possible it stops and says so. */
#include "scripts/sim/hardware/requests.h"

#include <ctype.h>
#include <string.h>

#include "lib/setting.h"
#include "scripts/sim/command.h"
#include "scripts/sim/hardware/lines.h"
#include "scripts/sim/hardware/size.h"

#define SEPARATORS " \t,;:=|\"'`()[]{}<>+*"
#define LETTERS    26

static const char *const *const release_words =
	WORDS("free", "frees", "release", "releases", "return", "returns", "deallocate", "dealloc");
static const char *const *const compact_words = WORDS("compact", "compaction");
static const char *const *const idle_words =
	WORDS("request", "requests", "allocate", "alloc", "malloc", "needs", "process", "processes",
	      "job", "size", "sizes", "and", "then", "of", "for");

struct request_parser {
	struct parser parser;
	struct requests *requests;
	unsigned names_made;
	const char *name;    /* in the present line, still without its size; or NULL */
	const char *release; /* likewise a word such as "free", still without its name */
};

static int word_length(const char *at)
{
	int length = 0;

	while (isalnum(at[length]) || at[length] == '_')
		length++;
	return length;
}

static bool is_word(const char *at, const char *word)
{
	size_t length = strlen(word);

	return (size_t)word_length(at) == length && !strncasecmp(at, word, length);
}

static bool is_among(const char *at, const char *const *words)
{
	while (*words && !is_word(at, *words))
		words++;
	return *words;
}

/* The latest request that asked for a block of this name, or NULL. */
static struct request *find_named(const struct requests *requests, const char *name)
{
	for (size_t i = requests->count; i-- > 0;) {
		if (requests->at[i].action == ACTION_REQUEST && is_word(name, requests->at[i].name))
			return &requests->at[i];
	}
	return NULL;
}

/* A to Z, then A2 to Z2 and so on, leaving out those that the list has used itself. */
static void make_name(struct request_parser *reader, char name[REQUEST_NAME_MAX + 1])
{
	do {
		unsigned number = reader->names_made++;

		snprintf(name, REQUEST_NAME_MAX + 1, "%c%.0u", 'A' + number % LETTERS,
			 number < LETTERS ? 0 : number / LETTERS + 1);
	} while (find_named(reader->requests, name));
}

static bool add(struct request_parser *reader, const char *at, struct request request)
{
	struct requests *requests = reader->requests;

	if (requests->count == REQUESTS_MAX)
		return parser_fail(&reader->parser, at, "there are more than %d requests",
				   REQUESTS_MAX);
	GROW(requests->at, requests->capacity, requests->count);
	requests->at[requests->count++] = request;
	reader->name = reader->release = NULL;
	return true;
}

static bool refuse_word(struct request_parser *reader, const char *at, const char *cause)
{
	return parser_fail(&reader->parser, at, "'%.*s' %s",
			   CLAMP(word_length(at), 1, 2 * REQUEST_NAME_MAX), at, cause);
}

static bool add_request(struct request_parser *reader, const char *at, uint32_t size)
{
	struct request request = { .size = size, .block = (uint32_t)reader->requests->count };
	const char *name = reader->name;
	const struct request *namesake = name ? find_named(reader->requests, name) : NULL;

	if (name && is_word(name, "total"))
		return refuse_word(reader, name, "looks like a sum, not a request; take it out");
	if (namesake && !namesake->released)
		return refuse_word(reader, name, "is in use; free it first, or take another name");
	if (name && word_length(name) > REQUEST_NAME_MAX)
		return parser_fail(&reader->parser, name, "a name has from 1 to %d characters",
				   REQUEST_NAME_MAX);
	if (name)
		memcpy(request.name, name, (size_t)word_length(name));
	else
		make_name(reader, request.name);
	return add(reader, at, request);
}

static bool add_release(struct request_parser *reader, const char *name)
{
	struct request *owner = find_named(reader->requests, name);

	if (!owner || owner->released)
		return refuse_word(reader, name,
				   owner ? "has been freed already" : "has not been requested");
	owner->released = true;

	struct request request = *owner;
	request.action = ACTION_RELEASE;
	return add(reader, name, request);
}

/* Whether nothing that came before is left incomplete. */
static bool check_complete(struct request_parser *reader)
{
	if (reader->release)
		return refuse_word(reader, reader->release, "needs a name, as in 'free A'");
	return !reader->name || refuse_word(reader, reader->name,
					    "needs a size, as in A=100K; begin a title with #");
}

/* In "A 100 B 200" and "100 B=200", the B is the next name and not a unit. */
static bool unit_is_a_name(const struct request_parser *reader, const char *unit)
{
	const char *next = skip_blanks(unit + word_length(unit));

	return isblank(unit[-1]) &&
	       (*next == '=' || *next == ':' || (reader->name && isdigit(*next)));
}

/* "A=1 500" or "1,500", unless it is in a line like "212,417,112" that can only be a list. */
static bool may_group_thousands(const struct request_parser *reader, const char *gap)
{
	const char *line = skip_blanks(reader->parser.text.piece);

	if (!*gap || !isdigit(gap[-1]) || strspn(gap + 1, DIGITS) != 3)
		return false;
	if (*gap != ',')
		return *gap == ' ' && (reader->name || gap[1] == '0');
	return gap[1] == '0' || *skip_blanks(line + strspn(line, DIGITS ",")) ||
	       strchr(line, ',') == strrchr(line, ',');
}

/* Each read_ function moves *at past what it has read. */
static bool read_size(struct request_parser *reader, const char **at)
{
	const struct requests *requests = reader->requests;
	const char *start = *at, *after_number = start + strspn(start, DIGITS ".");
	uint64_t unit = MAX(requests->unit, 1), size;
	char number[32];

	if (reader->release)
		return check_complete(reader);
	snprintf(number, sizeof number, "%.*s", (int)(after_number - start), start);

	const char *text = unit_is_a_name(reader, skip_blanks(after_number)) ? number : start;
	const char *end = scan_size(text, &unit, &size);
	if (!end || word_length(end) > 0 || size < 1 || size > requests->largest ||
	    after_number - start >= (ptrdiff_t)sizeof number)
		return parser_fail(
			&reader->parser, start,
			"a size is a whole number of bytes from 1 to %s, such as 100 or 4K",
			size_text(requests->largest).text);
	*at = start + (end - text);
	if (may_group_thousands(reader, *at))
		return parser_fail(&reader->parser, *at,
				   "this may group thousands or separate requests; "
				   "take it out, or write a comma and a space");
	if (!unit && !requests->unit)
		return refuse_word(reader, start,
				   "has no unit, though the memory's size has; write K or B "
				   "after it, or give --unit K");
	return add_request(reader, start, (uint32_t)size);
}

static bool read_word(struct request_parser *reader, const char **at)
{
	const char *word = *at;

	*at += word_length(word);
	if (is_among(word, idle_words))
		return true;
	if (is_among(word, compact_words))
		return check_complete(reader) &&
		       add(reader, word, (struct request){ .action = ACTION_COMPACT });
	if (reader->release)
		return add_release(reader, word);
	if (!check_complete(reader))
		return false;
	if (is_among(word, release_words))
		reader->release = word;
	else
		reader->name = word;
	return true;
}

static bool read_sign(struct request_parser *reader, const char **at)
{
	const char *sign = (*at)++;

	if (*sign == '-' && isalpha(sign[1])) {
		if (!check_complete(reader))
			return false;
		reader->release = sign;
		return true;
	}
	if (strchr(SEPARATORS, *sign) || (strchr("-.", *sign) && !isdigit(sign[1])))
		return true;
	if (*sign == TEXT_FOREIGN)
		return parser_fail(&reader->parser, sign, "a name is made of A to Z, digits and _");
	return refuse_word(reader, sign, "has no place here; expected A=100K, free A or compact");
}

static bool read_requests(struct parser *parser, const char *at)
{
	struct request_parser *reader = container_of(parser, struct request_parser, parser);

	while (*at) {
		if (!(isdigit(*at) ? read_size : isalpha(*at) ? read_word : read_sign)(reader, &at))
			return false;
	}
	return check_complete(reader);
}

static bool is_request_without_size(const char *line)
{
	return is_among(line, release_words);
}

bool requests_read(FILE *file, struct requests *requests)
{
	struct request_parser reader = {
		.parser = { .reading = &requests->reading, .read_line = read_requests },
		.requests = requests,
	};

	if (!lines_read(&reader.parser, file, is_request_without_size))
		return false;
	if (requests->count == 0)
		strcpy(requests->reading.error, "there are no requests, such as A=100K");
	return requests->count > 0;
}
