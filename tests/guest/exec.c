/* exec: arguments, scripts, what is kept and what is refused. The program execs itself. */
#include "pressure.h"

#include <sys/auxv.h>
#include <sys/stat.h>

#define SELF        "/bin/exec"
#define BAD_POINTER ((void *)0x1000)

static char *as_echo[] = { "ROLE=echo", NULL };

/* As the new program: prints its words, each with a | after it, or reports on its inheritance. */
__attribute__((constructor)) static void play_role(int argc, char **argv)
{
	const char *role = getenv("ROLE");
	sigset_t blocked;

	if (!role)
		return;
	for (int i = 0; i < argc && strcmp(role, "echo") == 0; i++)
		printf("%s|", argv[i]);
	if (strcmp(role, "heir") == 0) {
		CHECK(signal(SIGUSR1, SIG_DFL) == SIG_DFL && signal(SIGUSR2, SIG_DFL) == SIG_IGN);
		CHECK(sigprocmask(SIG_BLOCK, NULL, &blocked) == 0 && sigismember(&blocked, SIGHUP));
		CHECK(fcntl(10, F_GETFD) == 0 && fcntl(11, F_GETFD) == -1 && alarm(0) > 0);
		CHECK(getauxval(AT_PAGESZ) == PAGE && getauxval(AT_RANDOM));
		CHECK(strcmp((char *)getauxval(AT_EXECFN), SELF) == 0);
	}
	exit(0);
}

static void check_echo(const char *path, char **words, const char *expected)
{
	static char output[130 << 10];
	size_t length = 0;
	int ends[2];

	CHECK_EQ(pipe(ends), 0);
	pid_t child =
		SPAWN(dup2(ends[1], STDOUT_FILENO); CHECK_EQ(execve(path, words, as_echo), 0));
	close(ends[1]);
	for (ssize_t got; (got = read(ends[0], output + length, sizeof output - 1 - length)) > 0;)
		length += got;
	output[length] = '\0';
	if (strcmp(output, expected) != 0)
		FAIL("the program saw %.200s", output);
	JOIN(child);
}

static const char *make_file(const char *path, const void *contents, size_t size, mode_t mode)
{
	unlink(path);
	int fd = open(path, O_WRONLY | O_CREAT, mode);
	CHECK_EQ(write(fd, contents, size), size);
	close(fd);
	return path;
}

static const char *make_script(const char *path, const char *text)
{
	return make_file(path, text, strlen(text), 0755);
}

CASE(arguments_arrive_as_given)
{
	check_echo(SELF, (char *[]){ "name", "", "two words", NULL }, "name||two words|");
	check_echo(SELF, (char *[]){ NULL }, SELF "|");
}

CASE(arguments_may_fill_128_kib)
{
	static char text[3][42000], expected[sizeof text + 1];

	for (size_t i = 0; i < sizeof text; i++)
		expected[i] = (i + 1) % sizeof text[0] ? (char)('a' + i % 23) : '|';
	for (int i = 0; i < 3; i++)
		memcpy(text[i], expected + i * sizeof text[0], sizeof text[0] - 1);
	check_echo(SELF, (char *[]){ text[0], text[1], text[2], NULL }, expected);
	CHECK_ERRNO(execv(SELF, (char *[]){ text[0], text[1], text[2], text[0], NULL }), E2BIG);
}

CASE(script_runs_its_interpreter)
{
	char *words[] = { "ignored", "last", NULL };

	check_echo(make_script("/tmp/inner", "#! " SELF "  -a -b \nbody\n"), words,
		   SELF "|-a -b|/tmp/inner|last|");
	check_echo(make_script("/tmp/outer", "#!/tmp/inner"), words,
		   SELF "|-a -b|/tmp/inner|/tmp/outer|last|");
	CHECK_ERRNO(execv(make_script("/tmp/loop", "#!/tmp/loop\n"), words), ELOOP);
	CHECK_ERRNO(execv(make_script("/tmp/lost", "#!/bin/absent\n"), words), ENOENT);
	CHECK_ERRNO(execv(make_script("/tmp/blank", "#! \n"), words), ENOEXEC);
}

CASE(script_may_be_saved_by_windows)
{
	char *words[] = { "ignored", NULL };

	check_echo(make_script("/tmp/dos", "#!" SELF "\r\n"), words, SELF "|/tmp/dos|");
	check_echo(make_script("/tmp/bom", "\xEF\xBB\xBF#!" SELF "\r\n"), words, SELF "|/tmp/bom|");
}

CASE(new_program_inherits_what_it_should)
{
	signal(SIGUSR1, _exit);
	signal(SIGUSR2, SIG_IGN);
	sigset_t set;
	sigemptyset(&set);
	sigaddset(&set, SIGHUP);
	sigprocmask(SIG_BLOCK, &set, NULL);
	dup3(STDOUT_FILENO, 10, 0);
	dup3(STDOUT_FILENO, 11, O_CLOEXEC);
	alarm(1000);
	CHECK_EQ(execle(SELF, "heir", NULL, (char *[]){ "ROLE=heir", NULL }), 0);
}

CASE(failure_leaves_the_old_program_whole)
{
	char *memory = filled_pages(16, 3), *words[] = { "name", NULL }, start[2000];

	CHECK_EQ(read(open(SELF, O_RDONLY), start, sizeof start), sizeof start);
	CHECK_ERRNO(execv("/bin/absent", words), ENOENT);
	CHECK_ERRNO(execv("/bin", words), EACCES);
	CHECK_ERRNO(execv(make_file("/tmp/plain", start, sizeof start, 0644), words), EACCES);
	CHECK_ERRNO(execv(make_file("/tmp/short", start, sizeof start, 0755), words), ENOEXEC);
	CHECK_ERRNO(execv(make_script("/tmp/empty", ""), words), ENOEXEC);
	CHECK_ERRNO(execv(BAD_POINTER, words), EFAULT);
	CHECK_ERRNO(execv(SELF, (char *[]){ "name", BAD_POINTER, NULL }), EFAULT);
	CHECK_EQ(setrlimit(RLIMIT_AS, &(struct rlimit){ 64 << 10, RLIM_INFINITY }), 0);
	CHECK_ERRNO(execv(SELF, words), ENOMEM);
	CHECK_FILLED(memory, 16, 3);
}

CASE(file_is_not_written_and_run_at_once)
{
	CHECK_ERRNO(open(SELF, O_WRONLY), ETXTBSY);
	CHECK_ERRNO(truncate(SELF, 0), ETXTBSY);
	int fd = open(make_script("/tmp/busy", "#!" SELF "\n"), O_WRONLY);
	CHECK_ERRNO(execl("/tmp/busy", "busy", NULL), ETXTBSY);
	close(fd);
	check_echo("/tmp/busy", (char *[]){ "busy", NULL }, SELF "|/tmp/busy|");
}
