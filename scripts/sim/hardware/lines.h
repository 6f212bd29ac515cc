/* The loop that the readers of requests and of pairs share. */
#pragma once

#include "scripts/sim/parser.h"

/*
 * Hands each line to parser->read_line, without its comment or its numbering, such as "1." or "a)".
 * Lines above the first digit are titles, unless `is_data` knows better.
 * Returns false on an error, which is then in parser->reading.
 */
bool lines_read(struct parser *parser, FILE *file, bool (*is_data)(const char *line));
