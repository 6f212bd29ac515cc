/* The words of a reference string, each classified by its look alone. */
#pragma once

#include "lib/types.h"

enum token_kind {
	TOKEN_NUMBER,   /* 7, 0100, 0x1F */
	TOKEN_BARE_HEX, /* 1a3f */
	TOKEN_LETTER,   /* A; or R and W, which may be marks */
	TOKEN_PREFIXED, /* P1; or R1 and W1 */
	TOKEN_WORD,
	TOKEN_OTHER,
};

struct token {
	const char *start;
	int length; /* with its mark */
	int body;   /* without */
	char mark;  /* the r, w or * that it ends with, or 0 */
	enum token_kind kind;
};

/* Finds the next token from *at on, and counts the brackets on the way. False at the line's end. */
bool token_next(const char **at, struct token *token, int *open_brackets);

/* Whether all of it, but for the mark, is hexadecimal digits. */
bool token_is_hex(const struct token *token);

/* Whether it is the "and" of "1, 2 and 3", which only separates. */
bool token_is_and(const struct token *token);
