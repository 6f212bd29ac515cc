/*
 * The disk queue over a make-believe drive. However it merges and reorders, every request must have
 * the effect that it would have had if all had been served one by one, in order.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/ata.h"
#include "lib/setting.h"
#include "lib/sleep.h"

#define SECTORS  2048u
#define SWAP     2
#define NO_PLACE UINT32_MAX

/* One word stands for a sector's contents. */
static uint32_t medium[DISK_COUNT][SECTORS], model[DISK_COUNT][SECTORS];
static uint32_t bad_sector = NO_PLACE, commands, failures;

static struct command {
	uint32_t *sectors[ATA_MOST_SECTORS];
	uint32_t count, pieces, first;
	int place;
	enum disk_direction direction;
	bool started;
} channels[ATA_CHANNELS];

static void (*command_done)(int channel, int error);

void ata_init(void (*done)(int channel, int error))
{
	command_done = done;
}

uint32_t ata_identify(int place)
{
	return SECTORS;
}

void ata_add(int channel, void *data, uint32_t sectors)
{
	struct command *command = &channels[channel];

	assert(!command->started && sectors > 0 && ++command->pieces <= ATA_MOST_PIECES);
	for (size_t i = 0; i < sectors; i++) {
		assert(command->count < ATA_MOST_SECTORS);
		command->sectors[command->count++] = (uint32_t *)((char *)data + i * SECTOR_SIZE);
	}
}

void ata_start(int place, enum disk_direction direction, uint32_t sector)
{
	struct command *command = &channels[place / 2];

	assert(!command->started && sector + command->count <= SECTORS);
	command->started = true;
	command->place = place;
	command->direction = direction;
	command->first = sector;
	commands++;
}

void ata_tick(void)
{
}

static void end_command(int channel)
{
	struct command *command = &channels[channel];
	bool fails = bad_sector - command->first < command->count;

	if (!command->started)
		return;
	for (uint32_t i = 0; i < command->count && !fails; i++)
		if (command->direction == DISK_READ)
			*command->sectors[i] = medium[command->place][command->first + i];
		else
			medium[command->place][command->first + i] = *command->sectors[i];
	*command = (struct command){ 0 };
	command_done(channel, fails ? -1 : 0);
}

void sleep_on(const void *channel)
{
	assert(channels[0].started || channels[1].started);
	end_command(rand() % ATA_CHANNELS);
}

void wake_up(const void *channel)
{
}

uint64_t clock_ns(void)
{
	return 0;
}

void log_line(const char *format, ...)
{
}

void panic(const char *format, ...)
{
	abort();
}

struct transfer {
	uint32_t words[SECTORS_PER_PAGE][SECTOR_SIZE / sizeof(uint32_t)];
	uint32_t expected[SECTORS_PER_PAGE], sectors;
	bool must_fail;
};

static void check_transfer(void *context, int error)
{
	struct transfer *transfer = context;

	assert((error != 0) == transfer->must_fail);
	for (uint32_t i = 0; i < transfer->sectors && !error; i++)
		assert(transfer->words[i][0] == transfer->expected[i]);
	failures += error != 0;
	free(transfer);
}

static void submit(int place, enum disk_direction direction, uint32_t sector, uint32_t sectors)
{
	struct transfer *transfer =
		aligned_alloc(PAGE_SIZE, ROUND_UP(sizeof(*transfer), PAGE_SIZE));

	transfer->sectors = sectors;
	transfer->must_fail = bad_sector - sector < sectors;
	for (uint32_t i = 0; i < sectors; i++) {
		transfer->words[i][0] = rand();
		if (direction == DISK_WRITE && !transfer->must_fail)
			model[place][sector + i] = transfer->words[i][0];
		transfer->expected[i] = model[place][sector + i];
	}
	disk_submit(&(struct disk_request){ disk_at(place), direction, sector, sectors,
					    transfer->words, check_transfer, transfer });
}

static void submit_page(enum disk_direction direction, uint32_t page)
{
	submit(SWAP, direction, page * SECTORS_PER_PAGE, SECTORS_PER_PAGE);
}

/* Returns how many commands there have been since the last call. */
static uint32_t drain(void)
{
	for (disk_start(); channels[0].started || channels[1].started;)
		sleep_on(NULL);
	assert(memcmp(medium, model, sizeof(model)) == 0);

	uint32_t count = commands;
	commands = 0;
	return count;
}

static void set(const char *settings)
{
	char line[100], why[200];

	snprintf(line, sizeof(line), "%s", settings);
	assert(setting_set_all(line, why, sizeof(why)));
}

static uint32_t commands_for(enum disk_direction direction, uint32_t pages, uint32_t stride)
{
	for (uint32_t i = 0; i < pages; i++)
		submit_page(direction, (i * 7 % pages) * stride); /* in a scrambled order */
	return drain();
}

static void test_merging(void)
{
	assert(commands_for(DISK_WRITE, 32, 1) == 1);
	assert(commands_for(DISK_WRITE, 33, 1) == 2);
	assert(commands_for(DISK_WRITE, 4, 2) == 4);
	assert(commands_for(DISK_READ, 4, 9) == 1);
	assert(commands_for(DISK_READ, 4, 10) == 4);
	set("disk_bridge=0");
	assert(commands_for(DISK_READ, 4, 2) == 4);
	set("disk_merge=off");
	assert(commands_for(DISK_READ, 32, 1) == 32);
}

/* How many of ten later reads go before a write. */
static uint32_t reads_that_pass(void)
{
	uint32_t reads = 0;

	submit_page(DISK_WRITE, 0);
	for (uint32_t i = 1; i <= 10; i++)
		submit_page(DISK_READ, i * 20);
	for (disk_start(); channels[SWAP / 2].direction == DISK_READ; reads++)
		end_command(SWAP / 2);
	drain();
	return reads;
}

static void test_order(void)
{
	assert(reads_that_pass() == 0);
}

static void test_bad_sector(void)
{
	bad_sector = 5 * SECTORS_PER_PAGE + 3;
	commands_for(DISK_READ, 32, 1);
	assert(failures == 1);
	commands_for(DISK_READ, 16, 2); /* now it lies in a gap */
	assert(failures == 1);
}

static void test_random(void)
{
	for (int round = 0; round < 60; round++) {
		uint32_t range = 16u << rand() % 7, longest = 1 + rand() % SECTORS_PER_PAGE;

		bad_sector = rand() % 2 ? rand() % range : NO_PLACE;
		for (int step = 0; step < 1500; step++) {
			int place = rand() % 2 ? SWAP : rand() % DISK_COUNT;

			submit(place, rand() % 2, rand() % range, 1 + rand() % longest);
			if (rand() % 20 == 0)
				disk_start();
			if (rand() % (1 + round) == 0)
				end_command(rand() % ATA_CHANNELS);
			if (rand() % 500 == 0) {
				assert(disk_flush(disk_at(place)) == 0);
				assert(memcmp(medium[place], model[place], sizeof(model[0])) == 0);
			}
		}
		drain();
	}
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*run)(void);
	} tests[] = { { "merging", test_merging },
		      { "passing", test_order },
		      { "bad_sector", test_bad_sector },
		      { "random", test_random } };

	srand(1);
	disk_init();
	for (size_t i = 0; i < ARRAY_SIZE(tests); i++)
		if (argc == 2 && strcmp(argv[1], tests[i].name) == 0) {
			tests[i].run();
			return 0;
		}
	return 2;
}
