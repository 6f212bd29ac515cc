/* The files of /proc say what is so, in Linux's formats. */
#include "pressure.h"

#include <dirent.h>
#include <limits.h>
#include <sys/stat.h>

static char text[1 << 18];

/* Reads a whole file into `text`, `piece` bytes at a time. */
static char *slurp_by(const char *path, size_t piece)
{
	int file = open(path, O_RDONLY);
	size_t length = 0;
	CHECK(file >= 0);
	for (ssize_t got = 0; (got = read(file, text + length, piece)); length += got)
		CHECK(got > 0 && length + 2 * piece < sizeof text);
	text[length] = '\0';
	close(file);
	return text;
}

static char *slurp(const char *path)
{
	return slurp_by(path, 1000);
}

static long number_after(const char *within, const char *label)
{
	const char *at = strstr(within, label);
	if (!at)
		FAIL("no '%s' in %.300s", label, within);
	return atol(at + strlen(label));
}

static long figure(const char *path, const char *label)
{
	return number_after(slurp(path), label);
}

static const char *file_of(pid_t pid, const char *name)
{
	static char path[64];
	sprintf(path, "/proc/%d/%s", pid, name);
	return path;
}

static int store(const char *path, const char *value)
{
	int file = open(path, O_WRONLY | O_TRUNC);
	int result = file < 0 ? -1 : (int)write(file, value, strlen(value));
	int error = errno;
	close(file);
	errno = error;
	return result;
}

/* The entry of maps or smaps for the region that begins at `start`. */
static const char *region_in(const char *path, const void *start)
{
	char label[16];
	sprintf(label, "\n%08x-", (unsigned)start);
	const char *found = strstr(slurp(path), label);
	CHECK(found);
	return found + 1;
}

CASE(meminfo_and_status_follow_touched_pages)
{
	long anonymous = figure("/proc/meminfo", "AnonPages:");
	long resident = figure("/proc/self/status", "VmRSS:");
	long faulted = figure("/proc/vmstat", "pgfault");
	filled_pages(256, 1);
	CHECK(labs(figure("/proc/meminfo", "AnonPages:") - anonymous - 1024) < 200);
	CHECK(labs(figure("/proc/self/status", "VmRSS:") - resident - 1024) < 200);
	CHECK(figure("/proc/vmstat", "pgfault") > faulted);
	CHECK_EQ(figure("/proc/meminfo", "MemTotal:"), ram_pages() * 4);
}

CASE(swapped_pages_are_counted_everywhere)
{
	long written = figure("/proc/vmstat", "pswpout");
	force_out(filled_pages(100, 1), 100);
	CHECK(figure("/proc/self/status", "VmSwap:") >= 400);
	CHECK(figure("/proc/vmstat", "pswpout") >= written + 100);

	long size = 0, used = 0;
	CHECK_EQ(sscanf(strchr(slurp("/proc/swaps"), '\n'), " /dev/hdc partition %ld %ld", &size,
			&used),
		 2);
	CHECK_EQ(size, figure("/proc/meminfo", "SwapTotal:"));
	CHECK(used >= 400 && used < size);
}

CASE(stat_has_52_fields_that_agree_with_the_calls)
{
	long long field[53];
	int count = 4;
	CHECK_EQ(nice(3), 3);
	char *rest = strstr(slurp("/proc/self/stat"), " (proc) R ");
	CHECK(rest && atoi(text) == getpid());
	for (rest += strlen(" (proc) R"); *rest == ' ' && count <= 52; count++)
		field[count] = strtoll(rest, &rest, 10);
	CHECK(count == 53 && strcmp(rest, "\n") == 0);
	CHECK_EQ(field[4], getppid());
	CHECK(field[10] > 0 && field[10] <= faults(false));
	CHECK_EQ(field[19], 3);
	CHECK_EQ(field[23], atol(slurp("/proc/self/statm")) * PAGE);
	CHECK_EQ(field[38], SIGCHLD);
}

CASE(maps_names_a_file_with_its_offset_and_rights)
{
	int file = open("/bin/init", O_RDONLY);
	char *at = mmap(NULL, 2 * PAGE, PROT_READ, MAP_SHARED, file, 3 * PAGE);
	char rights[5], path[32];
	unsigned end = 0, offset = 0;
	CHECK_EQ(sscanf(region_in("/proc/self/maps", at), "%*x-%x %4s %x %*x:%*x %*u %31s", &end,
			rights, &offset, path),
		 4);
	CHECK(end == (unsigned)at + 2 * PAGE && offset == 3 * PAGE);
	CHECK(strcmp(rights, "r--s") == 0 && strcmp(path, "/bin/init") == 0);
	CHECK(strstr(text, "[stack]\n") && strstr(text, "[heap]\n"));
}

CASE(a_long_file_reads_the_same_in_any_pieces)
{
	char *pages = map_pages(1000, MAP_PRIVATE, -1);
	for (int i = 0; i < 1000; i += 2)
		CHECK_EQ(mprotect(pages + i * PAGE, PAGE, PROT_READ), 0);
	static char first[sizeof text];
	strcpy(first, slurp_by("/proc/self/maps", 100000));
	CHECK(strlen(first) > 1000 * 40);
	CHECK(strcmp(first, slurp_by("/proc/self/maps", 7)) == 0);

	int file = open("/proc/self/maps", O_RDONLY);
	for (int at = 30000; at >= 0; at -= 10000)
		CHECK(pread(file, text, 50, at) == 50 && memcmp(text, first + at, 50) == 0);
}

CASE(smaps_shows_frames_shared_until_they_are_written)
{
	char *pages = map_pages(66, MAP_PRIVATE, -1) + PAGE;
	munmap(pages - PAGE, PAGE);
	munmap(pages + 64 * PAGE, PAGE);
	fill(pages, 64, 1);
	pid_t child = SPAWN(pause());
	fill(pages, 16, 2);
	const char *region = region_in("/proc/self/smaps", pages);
	CHECK_EQ(number_after(region, "Rss:"), 256);
	CHECK_EQ(number_after(region, "Shared_Dirty:"), 192);
	CHECK_EQ(number_after(region, "Private_Dirty:"), 64);
	CHECK_EQ(number_after(region, "Pss:"), 64 + 192 / 2);
	kill(child, SIGKILL);
	status_of(child);
}

CASE(frames_covers_all_of_ram_once)
{
	filled_pages(200, 1);
	long frames = figure("/proc/vmstat", "nr_frames"), next = 0, own = 0;
	for (char *line = strchr(slurp("/proc/frames"), '\n'); line[1];
	     line = strchr(line + 1, '\n')) {
		int first = 0, count = 0, pid = 0;
		CHECK_EQ(sscanf(line, "%d %d %*s %d", &first, &count, &pid), 3);
		CHECK_EQ(first, next);
		next += count;
		own += pid == getpid() ? count : 0;
	}
	CHECK_EQ(next, frames);
	CHECK(own >= 200 && own < 500);
}

CASE(self_leads_to_the_program)
{
	char path[PATH_MAX] = "";
	CHECK(readlink("/proc/self/exe", path, sizeof path) > 0 && strcmp(path, "/bin/proc") == 0);
	CHECK_EQ(readlink("/proc/self/exe", path, 4), 4);
	CHECK(strcmp(slurp("/proc/self/cmdline"), "proc") == 0);
	CHECK(read(open("/proc/self/exe", O_RDONLY), path, 4) == 4 && !memcmp(path, "\177ELF", 4));
	CHECK(chdir("/proc/self/../sys/vm") == 0 &&
	      strcmp(getcwd(path, sizeof path), "/proc/sys/vm") == 0);
}

CASE(a_process_is_listed_until_it_is_waited_for)
{
	pid_t child = SPAWN((void)0);
	CHECK_EQ(waitid(P_PID, child, &(siginfo_t){ 0 }, WEXITED | WNOWAIT), 0);
	int listed = 0;
	DIR *proc = opendir("/proc");
	for (struct dirent *entry = NULL; (entry = readdir(proc));)
		listed += atoi(entry->d_name) == child;
	CHECK_EQ(listed, 1);
	CHECK(strstr(slurp(file_of(child, "status")), "State:\tZ"));
	CHECK(!*slurp(file_of(child, "smaps")) && !*slurp(file_of(child, "cmdline")));
	CHECK(strcmp(slurp(file_of(child, "statm")), "0 0 0 0 0 0 0\n") == 0);

	int file = open(file_of(child, "stat"), O_RDONLY);
	JOIN(child);
	CHECK_ERRNO(read(file, text, 1), ESRCH);
	CHECK_ERRNO(open(file_of(child, "stat"), O_RDONLY), ENOENT);
}

CASE(a_refused_value_changes_nothing)
{
	static const char *const paths[] = { "/proc/self/oom_score_adj", "/proc/self/oom_warn",
					     "/proc/sys/vm/slice" };
	static const char *const wrong[] = { "1001", "-1001", "7x", "-", "99999999999", "1 2" };
	for (int i = 0; i < 3; i++) {
		CHECK_EQ(store(paths[i], "10\r\n"), 4);
		for (int k = 0; k < 6; k++)
			CHECK_ERRNO(store(paths[i], wrong[k]), EINVAL);
		CHECK(strcmp(slurp(paths[i]), "10\n") == 0);
	}
}

CASE(the_rest_cannot_be_changed)
{
	CHECK_ERRNO(store("/proc/meminfo", "1"), EACCES);
	CHECK_ERRNO(store("/proc/sys/vm/trace", "on"), EINVAL);
	CHECK(creat("/proc/new", 0644) < 0 && unlink("/proc/stat") < 0 && mkdir("/proc/d", 0) < 0);
	CHECK_ERRNO(read(open("/proc/stat", O_RDONLY), (void *)PAGE, 10), EFAULT);
	CHECK(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, open("/proc/stat", O_RDONLY), 0) ==
	      MAP_FAILED);
}

CASE(open_files_meet_a_limit)
{
	int opened = 0;
	while (open("/proc/uptime", O_RDONLY) >= 0)
		opened++;
	CHECK_EQ(errno, ENFILE);
	CHECK_EQ(opened, 128);
}
