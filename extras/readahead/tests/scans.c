/* Prepaging and freeing behind help the scans that they are for, and get out of others' way. */
#include "../../../tests/guest/pressure.h"

#include "../../../tests/guest/vmstat.h"

static long pages_read(void)
{
	return vmstat("swap_ins") + vmstat("pages_read_ahead");
}

static void scan(volatile char *memory, size_t first, size_t end)
{
	for (size_t page = first; page < end; page++)
		memory[page * PAGE]++;
}

static volatile char *scanned_pages(size_t pages)
{
	volatile char *memory = map_pages(pages, MAP_PRIVATE, -1);

	scan(memory, 0, pages);
	return memory;
}

CASE(a_loop_too_long_for_memory_keeps_part_of_itself)
{
	size_t pages = ram_pages() * 3 / 2, laps = 4;
	volatile char *memory = scanned_pages(pages);
	long before = pages_read(), waits = faults(true);

	for (size_t lap = 0; lap < laps; lap++)
		scan(memory, 0, pages);
	CHECK(pages_read() - before < (long)(laps * pages * 2 / 3));
	CHECK(faults(true) - waits < (long)(pages / 10));
}

CASE(a_loop_that_fits_becomes_resident_after_a_long_scan)
{
	size_t ram = ram_pages();
	volatile char *memory = scanned_pages(2 * ram);

	for (int lap = 0; lap < 5; lap++)
		scan(memory, ram * 3 / 4, ram * 5 / 4);
	long before = pages_read();
	scan(memory, ram * 3 / 4, ram * 5 / 4);
	CHECK(pages_read() - before < (long)(ram / 20));
}

CASE(a_scan_that_looks_back_does_not_read_twice)
{
	size_t pages = 3 * ram_pages(), back = ram_pages() / 8;
	volatile char *memory = map_pages(pages, MAP_PRIVATE, -1);
	long before = pages_read();

	for (size_t page = back; page < pages; page++)
		memory[page * PAGE] = (char)(memory[(page - back) * PAGE] + 1);
	CHECK(pages_read() - before < (long)(pages / 4));
}

CASE(reading_around_stops_when_its_guesses_are_wasted)
{
	size_t pages = 8 * ram_pages(), visits = 3000;
	volatile char *memory = scanned_pages(pages);
	unsigned seed = 1;

	for (size_t visit = 0; visit < visits; visit++)
		CHECK_EQ(memory[rand_r(&seed) % pages * PAGE], 1);
	long before = pages_read();
	for (size_t visit = 0; visit < visits; visit++)
		CHECK_EQ(memory[rand_r(&seed) % pages * PAGE], 1);
	CHECK(pages_read() - before < (long)(visits * 5 / 4));
}

static void read_through(int fd, size_t pages)
{
	char block[PAGE];

	for (size_t page = 0; page < pages; page++)
		CHECK_EQ(pread(fd, block, PAGE, (off_t)(page * PAGE)), PAGE);
}

CASE(file_traffic_leaves_a_programs_pages_in_memory)
{
	size_t pages = ram_pages() / 4, file_pages = 2 * ram_pages();
	int fd = filled_file(file_pages, 1);
	volatile char *memory = scanned_pages(pages);

	read_through(fd, file_pages);
	CHECK(resident_pages((char *)memory, pages) > pages * 3 / 4);
}

CASE(a_program_that_was_there_first_outlasts_any_amount_of_file_traffic)
{
	size_t pages = ram_pages() * 5 / 8, file_pages = 10 * ram_pages();
	int fd = filled_file(1, 1);
	volatile char *memory = scanned_pages(pages);

	CHECK_EQ(ftruncate(fd, (off_t)(file_pages * PAGE)), 0);
	read_through(fd, file_pages);
	CHECK_EQ(resident_pages((char *)memory, pages), pages);
}
