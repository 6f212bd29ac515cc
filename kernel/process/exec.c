/*
 * exec. All that can be refused is done first, beside the old program: finding the files, taking
 * the arguments, laying out the new space. Only then is the old space given up.
 */
#include "kernel/process/exec.h"

#include "kernel/cpu/usercopy.h"
#include "kernel/process/arguments.h"
#include "kernel/process/process.h"
#include "kernel/process/program.h"
#include "kernel/random.h"
#include "lib/log.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"
#include "mm/pagetable.h"

#define MOVABLE_PROGRAM_BASE 0x00400000 /* low, so that the heap has room above it */
#define SCRIPT_LINE_SIZE     256
#define BYTE_ORDER_MARK      "\xEF\xBB\xBF"  /* which some editors put before a script */
#define SCRIPTS_MAX          4               /* whose interpreters are scripts in turn */
#define STACK_EXTRAS         (2 * PAGE_SIZE) /* ample for the path and the auxiliary vector */

struct exec {
	const char *path;
	struct arguments arguments;
	struct image program, linker; /* the second has no inode if the program is static */
	struct space *space;
	char interpreter[SCRIPT_LINE_SIZE]; /* the program's path, if `path` is a script's */
};

static bool starts_with(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

static bool is_blank(char character)
{
	return character == ' ' || character == '\t';
}

/* Splits "#! INTERPRETER [ARGUMENT]" in place. Returns false if there is no interpreter. */
static bool split_script_line(char *line, char **interpreter, char **argument)
{
	char *end = strchr(line, '\n');
	if (!end)
		end = line + strlen(line);
	while (is_blank(end[-1]) || end[-1] == '\r')
		end--;
	*end = '\0';

	char *at = line + strlen("#!");
	while (is_blank(*at))
		at++;
	*interpreter = at;
	while (*at && !is_blank(*at))
		at++;
	while (is_blank(*at))
		*at++ = '\0';
	*argument = at;
	return **interpreter != '\0';
}

/* Turns `SCRIPT WORDS...` into `INTERPRETER [ARGUMENT] SCRIPT WORDS...`. */
static int follow_script(struct exec *exec, const char *script, char *line)
{
	char *interpreter, *argument;

	if (!split_script_line(line, &interpreter, &argument))
		return -ENOEXEC;
	arguments_drop_first(&exec->arguments);
	int error = arguments_prepend(&exec->arguments, script);
	if (!error && *argument)
		error = arguments_prepend(&exec->arguments, argument);
	if (!error)
		error = arguments_prepend(&exec->arguments, interpreter);
	if (error)
		return error;

	string_copy(exec->interpreter, interpreter, sizeof exec->interpreter);
	program_put(exec->program.inode);
	exec->program.inode = NULL;
	return program_open(exec->interpreter, &exec->program.inode);
}

/* Goes from scripts to their interpreters until it has an ELF file, and reads that. */
static int read_program(struct exec *exec)
{
	const char *path = exec->path;

	for (int scripts = 0; scripts <= SCRIPTS_MAX; scripts++) {
		char line[SCRIPT_LINE_SIZE] = "";
		int length = inode_read(exec->program.inode, 0, line, sizeof line - 1);
		if (length < 0)
			return length;
		char *start =
			line + (starts_with(line, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0);
		if (!starts_with(start, "#!"))
			return image_read(&exec->program, path);

		int error = follow_script(exec, path, start);
		if (error)
			return error;
		path = exec->interpreter;
	}
	return -ELOOP;
}

/* A dynamic program names the linker that is to be loaded beside it and to run first. */
static int read_linker(struct exec *exec)
{
	const char *path = exec->program.elf.interpreter;

	int error = program_open(path, &exec->linker.inode);
	if (error == -ENOENT)
		log_notice("cannot run %s: its dynamic linker %s is missing", exec->path, path);
	if (!error)
		error = image_read(&exec->linker, path);
	return error == -ENOEXEC ? -ELIBBAD : error;
}

static int lay_out_space(struct exec *exec, struct job *job)
{
	if (arguments_room(&exec->arguments) + STACK_EXTRAS > job->stack_limit)
		return -E2BIG;
	exec->space = space_create(job);
	if (!exec->space)
		return -ENOMEM;

	int error = space_map_stack(exec->space);
	if (!error)
		error = image_map(&exec->program, exec->space, MOVABLE_PROGRAM_BASE);
	if (!error && exec->linker.inode)
		error = image_map(&exec->linker, exec->space, 0);
	if (!error)
		space_start_heap(exec->space, exec->program.bias + exec->program.elf.end);
	return error;
}

/* Changes nothing but `exec`. */
static int prepare(struct exec *exec, uaddr_t argv, uaddr_t envp)
{
	struct arguments *arguments = &exec->arguments;

	int error = program_open(exec->path, &exec->program.inode);
	if (!error)
		error = arguments_gather(arguments, argv, envp);
	if (!error && arguments->count == arguments->environment_count)
		error = arguments_prepend(arguments, exec->path); /* programs count on an argv[0] */
	if (!error)
		error = read_program(exec);
	if (!error && exec->program.elf.interpreter[0])
		error = read_linker(exec);
	return error ? error : lay_out_space(exec, current_job);
}

/* Fills the new stack. Returns the stack pointer, or 0. */
static uaddr_t build_stack(const struct exec *exec)
{
	struct {
		char platform[8];
		uint8_t random[16];
	} extras = { .platform = "i686" };
	size_t path_size = strlen(exec->path) + 1;
	uaddr_t path_at = USER_END - sizeof(uaddr_t) - path_size;
	uaddr_t extras_at = path_at - sizeof extras, top = extras_at;

	const struct image *program = &exec->program;
	const struct auxiliary vector[] = {
		{ AT_PHDR, program->bias + program->elf.headers },
		{ AT_PHENT, ELF_HEADER_SIZE },
		{ AT_PHNUM, program->elf.header_count },
		{ AT_ENTRY, program->bias + program->elf.entry },
		{ AT_BASE, exec->linker.bias },
		{ AT_PAGESZ, PAGE_SIZE },
		{ AT_CLKTCK, USER_HZ },
		{ AT_SECURE, false },
		{ AT_PLATFORM, extras_at },
		{ AT_RANDOM, extras_at + sizeof extras.platform },
		{ AT_EXECFN, path_at },
		{ AT_NULL, 0 },
	};

	random_fill(extras.random, sizeof extras.random);
	if (copy_to_user(path_at, exec->path, path_size) ||
	    copy_to_user(extras_at, &extras, sizeof extras) ||
	    arguments_push(&exec->arguments, vector, sizeof vector, &top))
		return 0;
	return top;
}

/* Does nothing. gdb stops here to load the symbols of a program that is about to start. */
/* NOLINTNEXTLINE: clang does not know the attribute, which keeps gcc from dropping the call. */
static __attribute__((noipa)) void exec_finished(const struct process *process, const char *path,
						 uaddr_t bias)
{
}

/* The point of no return. If memory or the disk fails now, the process can only be killed. */
static void commit(struct exec *exec)
{
	struct process *process = process_current();
	const char *slash = strrchr(exec->path, '/');

	process_leave_space();
	process->job.space = exec->space;
	pagetable_switch(exec->space);
	exec->space = NULL;

	struct inode *old_program = process->program;
	process->program = program_get(exec->program.inode);
	process->has_executed = true;
	process->job.warning_signal = 0;
	process_set_name(process, slash ? slash + 1 : exec->path);
	process->command_length =
		arguments_quote(&exec->arguments, process->command, sizeof process->command);
	signal_exec(process);
	process_end_program(process);
	files_exec(&process->files);
	program_put(old_program);

	const struct image *first = exec->linker.inode ? &exec->linker : &exec->program;
	uaddr_t stack = build_stack(exec);
	thread_reset_user(first->bias + first->elf.entry, stack);
	if (!stack || image_clear_tails(&exec->program) || image_clear_tails(&exec->linker))
		signal_fault(&current_thread->user, &(struct siginfo){ .number = SIGSEGV },
			     "its first pages could not be had from memory or the disk");
	else
		exec_finished(process, exec->interpreter[0] ? exec->interpreter : exec->path,
			      exec->program.bias);
}

int process_exec(const char *path, uaddr_t argv, uaddr_t envp)
{
	struct exec *exec = kmalloc(sizeof *exec);
	if (!exec)
		return -ENOMEM;

	exec->path = path;
	int error = prepare(exec, argv, envp);
	if (!error)
		commit(exec);

	if (exec->space)
		space_destroy(exec->space);
	program_put(exec->linker.inode);
	program_put(exec->program.inode);
	arguments_free(&exec->arguments);
	kfree(exec, sizeof *exec);
	return error;
}
