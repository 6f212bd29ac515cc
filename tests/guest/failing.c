/*
 * Every allocation may fail. Each case repeats an action in a child, failing its first allocation,
 * then its second, and so on until it has none left to fail. The action must succeed with the right
 * data, or fail with an error that means "no memory", or have its process killed.
 */
#include "failing.h"

#include <spawn.h>

static int file;

static void prepare_file(void)
{
	file = filled_file(PAGES, 7);
	memory = map_pages(PAGES, MAP_PRIVATE, file);
}

static void check_and_change(void)
{
	CHECK_FILLED(memory, PAGES, 7);
	fill(memory, PAGES, 8);
	CHECK_FILLED(memory, PAGES, 8);
}

static void await(pid_t child)
{
	int status = status_of(child);

	CHECK(status == 0 || status == KILLED || status == LIBC_GAVE_UP);
}

/* Both sides write, so this covers copy-on-write too. */
static void act_fork(void)
{
	pid_t child = fork();

	if (WORKS(child >= 0) && child == 0) {
		check_and_change();
		_exit(0);
	}
	check_and_change();
	if (child > 0)
		await(child);
}

CASE(fork_and_copy_on_write)
{
	sweep(prepare_memory, act_fork);
}

static void act_exec(void)
{
	if (!WORKS(execle("/bin/failing", "failing", NULL, (char *[]){ "FINISH=1", NULL }) == 0))
		check_and_change();
}

CASE(exec)
{
	sweep(prepare_memory, act_exec);
}

static void act_spawn(void)
{
	pid_t child;

	errno = posix_spawn(&child, "/bin/true", NULL, NULL, (char *[]){ "true", NULL }, environ);
	if (WORKS(errno == 0))
		await(child);
}

CASE(vfork_and_exec)
{
	sweep(prepare_memory, act_spawn);
}

/* Each is far from any other, so that it needs a page table too. */
static void act_map(void)
{
	const int kinds[] = { MAP_PRIVATE | MAP_ANONYMOUS, MAP_SHARED | MAP_ANONYMOUS, MAP_SHARED };

	for (int i = 0; i < 3; i++) {
		char *place = (char *)0x60000000 + i * TABLE_SPAN;
		if (!WORKS(mmap(place, PAGES * PAGE, READ_WRITE, kinds[i], file, 0) == place))
			continue;
		CHECK_FILLED(place, PAGES, kinds[i] & MAP_ANONYMOUS ? 0 : 7);
		fill(place, PAGES, 9);
		CHECK_FILLED(place, PAGES, 9);
	}
}

CASE(mmap_and_zero_fill)
{
	sweep(prepare_file, act_map);
}

static void act_reshape(void)
{
	char *place = (char *)0x70000000;

	if (WORKS(mremap(memory, PAGES * PAGE, 2 * PAGES * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED,
			 place) == place))
		memory = place;
	(void)WORKS(mlock(memory + PAGE, PAGE) == 0);
	(void)WORKS(mprotect(memory + 2 * PAGE, PAGE, PROT_READ) == 0);
	(void)WORKS(sbrk(PAGE) != (void *)-1);
	CHECK_FILLED(memory, PAGES, 7);
	(void)WORKS(munmap(memory + PAGE, PAGE) == 0);
}

CASE(mremap_mlock_mprotect_and_munmap)
{
	sweep(prepare_memory, act_reshape);
}

static void prepare_swapped(void)
{
	prepare_memory();
	CHECK_EQ(madvise(memory, PAGES * PAGE, MADV_PAGEOUT), 0);
	CHECK_EQ(resident_pages(memory, PAGES), 0);
}

CASE(swap_in)
{
	sweep(prepare_swapped, check_and_change);
}

static void prepare_file_on_disk(void)
{
	prepare_file();
	CHECK_FILLED(memory, PAGES, 7);
	CHECK_EQ(madvise(memory, PAGES * PAGE, MADV_PAGEOUT), 0);
	CHECK_EQ(resident_pages(memory, PAGES), 0);
}

CASE(file_in)
{
	sweep(prepare_file_on_disk, check_and_change);
}

static void ignore(int number)
{
}

static void act_grow_stack(void)
{
	volatile char deep[TABLE_SPAN + PAGE];

	deep[0] = 1;
	signal(SIGUSR1, ignore);
	raise(SIGUSR1);
	CHECK_EQ(deep[0], 1);
}

CASE(stack_growth_and_signal_frame)
{
	sweep(prepare_memory, act_grow_stack);
}

static void act_files(void)
{
	int ends[2], fd = open("/tmp/failing", O_RDWR | O_CREAT | O_TRUNC, 0666);

	if (WORKS(fd >= 0) && WORKS(write(fd, memory, PAGE) == PAGE))
		(void)WORKS(pread(fd, memory, PAGE, 0) == PAGE);
	if (WORKS(pipe(ends) == 0) && WORKS(write(ends[1], memory, PAGE) == PAGE))
		CHECK_EQ(read(ends[0], memory, PAGE), PAGE);
	(void)WORKS(dup2(STDOUT_FILENO, 500) == 500);
	(void)WORKS(open("/proc/self/maps", O_RDONLY) >= 0);
	CHECK_FILLED(memory, PAGES, 7);
}

CASE(files_and_pipes)
{
	sweep(prepare_memory, act_files);
}
