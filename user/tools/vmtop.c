/*
 * A live map of the frames, with the clock's hands, the lists and the processes. It fits 80 by 24
 * and needs only the VT100's commands to go home, erase and choose a colour. Every state has its
 * own character, so the map also reads without colours, as it is printed to a file.
 */
#include <ctype.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "user/lib/stopwatch.h"
#include "user/tools/proc.h"
#include "user/tools/tools.h"

enum {
	MAP_COLUMNS = 78,
	MAP_ROWS = 10,
	MAP_CELLS = MAP_COLUMNS * MAP_ROWS,
	JOBS_SHOWN = 7,
	JOBS_READ = 256,
	LINE_SIZE = 128,
	SYMBOLS = 128,
	OTHER_OWNER = '*',
};

/* Select Graphic Rendition (ECMA-48, 8.3.117). */
enum {
	PLAIN = 0,
	REVERSE = 7,
	RED = 31,
	GREEN,
	YELLOW,
	BLUE,
	MAGENTA,
	CYAN
};

static struct job {
	int pid, size; /* the larger of its resident and working sets */
	char line[LINE_SIZE];
} jobs[JOBS_READ];
static int job_count;
static char job_heading[LINE_SIZE];

static char map[MAP_CELLS];
static bool on_screen;
static volatile bool leaving;

static int larger_first(const void *left, const void *right)
{
	return ((const struct job *)right)->size - ((const struct job *)left)->size;
}

static int older_first(const void *left, const void *right)
{
	return ((const struct job *)left)->pid - ((const struct job *)right)->pid;
}

/* Keeps the largest processes, in the order of their birth so that their letters stay put. */
static void read_jobs(void)
{
	FILE *file = proc_open("/proc/jobs");
	fgets(job_heading, LINE_SIZE, file);
	for (job_count = 0; job_count < JOBS_READ; job_count++) {
		struct job *job = &jobs[job_count];
		int resident = 0;
		int working = 0;
		if (!fgets(job->line, LINE_SIZE, file))
			break;
		sscanf(job->line, "%d %*s %d %d", &job->pid, &resident, &working);
		job->size = resident > working ? resident : working;
	}
	fclose(file);
	qsort(jobs, job_count, sizeof *jobs, larger_first);
	if (job_count > JOBS_SHOWN)
		job_count = JOBS_SHOWN;
	qsort(jobs, job_count, sizeof *jobs, older_first);
}

/* The character for a line of /proc/frames. */
static char symbol_for(const char *state, int pid, bool used)
{
	static const struct {
		const char *state;
		char symbol;
	} plain[] = {
		{ "reserved", ' ' }, { "free", '.' },   { "free-list", '-' }, { "modified", '+' },
		{ "outgoing", '+' }, { "kernel", '#' }, { "table", '#' },
	};
	for (size_t i = 0; i < sizeof plain / sizeof *plain; i++)
		if (strcmp(state, plain[i].state) == 0)
			return plain[i].symbol;
	for (int i = 0; i < job_count; i++)
		if (jobs[i].pid == pid)
			return (char)((used ? 'A' : 'a') + i);
	return OTHER_OWNER;
}

/* Gives each cell the symbol that most of its frames have. */
static void read_map(int frames_per_cell)
{
	int votes[SYMBOLS] = { 0 };
	char line[LINE_SIZE];
	int frame = 0;
	FILE *file = proc_open("/proc/frames");
	memset(map, 0, sizeof map);
	fgets(line, sizeof line, file);
	while (fgets(line, sizeof line, file)) {
		char state[LINE_SIZE];
		int count = 0;
		int pid = 0;
		int used = 0;
		sscanf(line, "%*d %d %127s %d %d", &count, state, &pid, &used);
		int symbol = (unsigned char)symbol_for(state, pid, used);
		for (; count > 0 && frame / frames_per_cell < MAP_CELLS; count--, frame++) {
			char *cell = &map[frame / frames_per_cell];
			if (frame % frames_per_cell == 0)
				memset(votes, 0, sizeof votes);
			if (++votes[symbol] > votes[(int)*cell])
				*cell = (char)symbol;
		}
	}
	fclose(file);
}

static void set_colour(int colour)
{
	static int present = PLAIN;
	if (on_screen && colour != present)
		printf("\033[0;%dm", colour);
	present = colour;
}

static void put_symbol(char symbol)
{
	static const int owners[] = { CYAN, YELLOW, GREEN, MAGENTA };
	if (isalpha(symbol))
		set_colour(owners[(tolower(symbol) - 'a') % (sizeof owners / sizeof *owners)]);
	else
		set_colour(symbol == '<' || symbol == '>' ? REVERSE : symbol == '+' ? RED : PLAIN);
	putchar(symbol);
}

static void end_line(void)
{
	set_colour(PLAIN);
	fputs(on_screen ? "\033[K\n" : "\n", stdout);
}

static void draw_figures(const struct figures *before, const struct figures *now)
{
	struct cpu_shares cpu = proc_cpu_shares(before, now);
	printf("%d%% user %d%% system; a second: %lld faults, %lld in, %lld out, %lld scan",
	       cpu.user, cpu.system, proc_rate(before, now, "pgfault"),
	       proc_rate(before, now, "pswpin"), proc_rate(before, now, "pswpout"),
	       proc_rate(before, now, "pages_scanned"));
	end_line();
	printf("frames: %lld free (lotsfree %lld), free list %lld, modified "
	       "list %lld",
	       proc_figure(now, "nr_free_pages"), proc_figure(now, "lotsfree"),
	       proc_figure(now, "nr_free_list"), proc_figure(now, "nr_modified_list"));
	end_line();
}

static void place_hand(long long frame, int frames_per_cell, char symbol)
{
	if (frame > 0)
		map[frame / frames_per_cell] = symbol;
}

static void draw_map(const struct figures *now)
{
	int frames_per_cell = (int)(proc_figure(now, "nr_frames") + MAP_CELLS - 1) / MAP_CELLS;
	read_map(frames_per_cell);
	place_hand(proc_figure(now, "front_hand"), frames_per_cell, '>');
	place_hand(proc_figure(now, "back_hand"), frames_per_cell, '<');
	for (int cell = 0; cell < MAP_CELLS; cell++) {
		put_symbol(map[cell] ? map[cell] : ' ');
		if (cell % MAP_COLUMNS == MAP_COLUMNS - 1)
			end_line();
	}
	printf("A used, a not used lately, * other, # kernel, . free, - free list, + modified");
	end_line();
	printf("> front hand, < back hand; %d frames a character%s", frames_per_cell,
	       on_screen ? "; q leaves" : "");
	end_line();
}

static void draw_jobs(void)
{
	printf("  %.*s", (int)strcspn(job_heading, "\n"), job_heading);
	end_line();
	for (int i = 0; i < job_count; i++) {
		put_symbol((char)('A' + i));
		printf(" %.*s", (int)strcspn(jobs[i].line, "\n"), jobs[i].line);
		end_line();
	}
}

static void leave(int signal_number)
{
	leaving = true;
}

static void pause_for(double seconds, bool watch_keys)
{
	struct pollfd keys = { .fd = STDIN_FILENO, .events = POLLIN };
	char key = 0;
	if (!watch_keys)
		stopwatch_sleep(seconds);
	else if (poll(&keys, 1, (int)(seconds * 1000)) > 0)
		leaving = read(STDIN_FILENO, &key, 1) != 1 || tolower(key) == 'q';
}

static void watch(double seconds, int count, bool watch_keys)
{
	static struct figures before, now;
	proc_read_figures(&now);
	for (int shown = 0; shown < count; shown++) {
		pause_for(shown ? seconds : seconds / 4, watch_keys);
		if (leaving)
			return;
		before = now;
		proc_read_figures(&now);
		read_jobs();
		if (on_screen)
			fputs(shown ? "\033[H" : "\033[H\033[2J", stdout);
		draw_figures(&before, &now);
		draw_map(&now);
		draw_jobs();
		fputs(on_screen ? "\033[J" : "", stdout);
		fflush(stdout);
	}
}

TOOL(vmtop, "bn:", 0, "[-b] [-n PICTURES] [SECONDS]   (-b: plain text, as for a file)")
{
	double seconds = *operands ? argument_seconds(*operands) : 0.5;
	on_screen = !tool_option('b') && tool_has_screen();
	int count = on_screen ? INT_MAX : 1;
	if (tool_option('n'))
		count = argument_parse(tool_option('n'), "PICTURES", 1, INT_MAX);
	setvbuf(stdout, NULL, _IOFBF, 0);

	struct termios cooked;
	bool watch_keys = on_screen && tcgetattr(STDIN_FILENO, &cooked) == 0;
	if (watch_keys) {
		struct termios raw = cooked;
		raw.c_lflag &= ~(ICANON | ECHO);
		signal(SIGINT, leave);
		signal(SIGTERM, leave);
		tcsetattr(STDIN_FILENO, TCSANOW, &raw);
	}
	watch(seconds, count, watch_keys);
	if (watch_keys)
		tcsetattr(STDIN_FILENO, TCSANOW, &cooked);
	return 0;
}
