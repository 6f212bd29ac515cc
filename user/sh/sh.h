/*
 * The shell, in the order a command passes through it: input.c reads characters, token.c cuts them
 * into words and operators, parse.c builds a tree, expand.c turns words into arguments, and run.c
 * makes the processes. builtin.c and job.c hold what must happen in the shell's own process.
 */
#pragma once

#include <obstack.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/types.h>

#define obstack_chunk_alloc malloc
#define obstack_chunk_free  free

/* main.c */

extern struct shell {
	bool interactive;
	volatile bool interrupted; /* by Ctrl-C, since the last prompt */
	int status;                /* $? */
	pid_t pid;                 /* $$ */
	pid_t last_job;            /* $! */
	char **arguments;          /* $0, $1 and so on */
	int argument_count;        /* $# */
	struct obstack memory;     /* the present command's tree and words */
} shell;

/* Gives up the command being read. Only an interactive shell goes on to the next. */
_Noreturn void shell_abandon(void);

/* input.c */

void input_from_text(const char *text);
void input_from_file(int descriptor, const char *name);
/* Returns the next character or EOF, leaving it to be taken. */
int input_peek(void);
int input_take(void);
/* Marks the start of a command, for which the prompt is the first kind. */
void input_begin_command(void);
/* Says what is wrong and on which line, and abandons the command. */
_Noreturn void input_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* token.c */

struct token {
	enum {
		TOKEN_WORD, /* with its quotes still on */
		TOKEN_OPERATOR,
		TOKEN_REDIRECT,
		TOKEN_END,
	} kind;
	char *text;
	int descriptor; /* that a TOKEN_REDIRECT changes */
};

struct token token_read(void);

/* parse.c */

struct word {
	char *text;
	struct word *next;
};

struct redirect {
	int descriptor;
	const char *how; /* <, >, >>, <& or >& */
	char *target;
	struct redirect *next;
};

struct command {
	enum command_kind {
		COMMAND_SIMPLE,     /* words */
		COMMAND_SEQUENCE,   /* left ; right */
		COMMAND_AND,        /* left && right */
		COMMAND_OR,         /* left || right */
		COMMAND_PIPE,       /* left | right */
		COMMAND_BACKGROUND, /* left & */
		COMMAND_SUBSHELL,   /* ( left ) */
		COMMAND_FOR,        /* for variable in words; do left; done */
	} kind;
	struct command *left, *right;
	struct word *words;
	struct redirect *redirects;
	char *variable;
};

/* Reads up to the end of a line. Returns false at the end of input; an empty line gives NULL. */
bool parse_line(struct command **command);

/* expand.c */

#define SPECIAL_VARIABLES "0123456789?$!#@*"

/* Returns the length of the variable's name with which `text` begins; 0 if it has none. */
size_t expand_name_length(const char *text);
/* Returns the arguments that the words stand for, ending with NULL. */
char **expand_words(const struct word *words);
/* Expands variables and removes quotes, without splitting or matching file names. */
char *expand_single(const char *word);

/* run.c */

/* Runs the command, if there is one, and sets shell.status. */
void run_command(const struct command *command);

/* builtin.c */

typedef int builtin(char **arguments);
builtin *builtin_find(const char *name);
int builtin_help(char **arguments);

/* job.c */

/* Forks. Returns -1 after a message if it cannot. */
pid_t job_fork(void);
/* Waits for a child in the foreground, and returns its status. */
int job_await(pid_t pid);
void job_add(pid_t pid, const char *name);
/* Collects background jobs that have ended, and tells an interactive user. */
void job_collect(void);
/* Returns the process of "%N", or 0 after a message. */
pid_t job_lookup(const char *word);
int job_list(char **arguments);
int job_wait(char **arguments);
