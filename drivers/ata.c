/*
 * The ATA protocol (ATA/ATAPI-6), with 28-bit sector numbers. The controller moves the data by
 * bus-master DMA (SFF-8038i) where it can; otherwise the CPU does, a sector at each interrupt.
 */
#include "drivers/ata.h"

#include "drivers/pci.h"
#include "drivers/pic.h"
#include "drivers/port.h"
#include "drivers/rtc.h"
#include "lib/clock.h"
#include "lib/errno.h"
#include "lib/layout.h"
#include "lib/log.h"
#include "lib/setting.h"

/* The drive's registers (section 7). */
#define DATA     0
#define COUNT    2
#define LBA_LOW  3
#define LBA_MID  4
#define LBA_HIGH 5
#define DEVICE   6
#define STATUS   7 /* reading it acknowledges the interrupt */
#define COMMAND  7
#define CONTROL  0x206 /* reads as the status, and acknowledges nothing */

#define DEVICE_LBA      0xE0
#define DEVICE_SLAVE    0x10
#define STATUS_FAILED   0x21 /* an error, or a fault of the drive */
#define STATUS_DATA     0x08
#define STATUS_BUSY     0x80
#define STATUS_NO_DRIVE 0xFF
#define CONTROL_RESET   0x04

/* Commands (section 8), and the words of the answer to IDENTIFY (8.15). */
#define READ_SECTORS  0x20
#define WRITE_SECTORS 0x30
#define READ_DMA      0xC8
#define WRITE_DMA     0xCA
#define FLUSH_CACHE   0xE7
#define IDENTIFY      0xEC

#define WORD_ABILITIES 49
#define WORD_SECTORS   60
#define ABLE_DMA       0x100
#define ABLE_LBA       0x200

/* The bus master's registers, 8 ports for each channel. */
#define DMA_COMMAND 0
#define DMA_STATUS  2
#define DMA_TABLE   4

#define DMA_START       0x01
#define DMA_TO_MEMORY   0x08
#define DMA_FAILED      0x02 /* writing this and the next clears them */
#define DMA_INTERRUPTED 0x04
#define LAST_PIECE      0x8000

#define FIRST_IRQ   14
#define SETTLE_NS   400
#define RESET_NS    (2 * NS_PER_MS)
#define PATIENCE_NS (2 * NS_PER_SECOND) /* for what is polled */

/* A physical region descriptor. Neither one's memory nor the table may cross a 64 KiB boundary. */
struct piece {
	paddr_t address;
	uint16_t bytes, flags;
};

static struct piece tables[ATA_CHANNELS][ATA_MOST_PIECES]
	__attribute__((aligned(sizeof(struct piece) * ATA_MOST_PIECES)));

static struct channel {
	uint16_t port, dma_port;
	struct piece *pieces;
	uint32_t piece_count, sectors;
	int selected; /* the place */
	enum {
		IDLE,
		IN_DMA,
		IN_PIO,
		STUCK
	} state;
	enum disk_direction direction;
	uint32_t next_piece;     /* in PIO */
	uint32_t ticks, seconds; /* of waiting for this command */
	uint64_t date;           /* when the seconds were last counted */
} channels[ATA_CHANNELS] = {
	{ .port = 0x1F0, .pieces = tables[0], .selected = -1 },
	{ .port = 0x170, .pieces = tables[1], .selected = -1 },
};

static bool knows_dma[DISK_COUNT];
static void (*command_done)(int channel, int error);

static uint32_t use_dma = true;
SETTING(use_dma, "dma", "Let the disk controller move the data. Otherwise the CPU does.", SWITCH);

static uint32_t timeout_seconds = 30;
SETTING(timeout_seconds, "disk_timeout",
	"Seconds before a disk command is given up and its channel reset.", .min = 1, .max = 3600);

/* Returns the status, which still says busy if the drive has taken too long. */
static uint8_t wait_while_busy(const struct channel *channel)
{
	uint8_t status;

	clock_delay(SETTLE_NS);
	for (uint64_t deadline = clock_ns() + PATIENCE_NS;;) {
		bool late = clock_ns() > deadline;

		status = port_read8(channel->port + CONTROL);
		if (!(status & STATUS_BUSY) || status == STATUS_NO_DRIVE || late)
			return status;
	}
}

static bool wants_data(uint8_t status)
{
	return (status & (STATUS_BUSY | STATUS_DATA | STATUS_FAILED)) == STATUS_DATA;
}

/* Returns whether the drive can take a command. */
static bool select_drive(struct channel *channel, int place, uint32_t sector)
{
	port_write8(channel->port + DEVICE,
		    DEVICE_LBA | (place % 2 ? DEVICE_SLAVE : 0) | sector >> 24);
	if (place != channel->selected && (wait_while_busy(channel) & STATUS_BUSY))
		return false;
	channel->selected = place;
	return true;
}

uint32_t ata_identify(int place)
{
	struct channel *channel = &channels[place / 2];
	uint16_t words[SECTOR_SIZE / 2] = { 0 };

	if (!select_drive(channel, place, 0))
		return 0;
	port_write8(channel->port + COMMAND, IDENTIFY);
	wait_while_busy(channel);
	if (!wants_data(port_read8(channel->port + STATUS)))
		return 0; /* nothing is there, or a CD-ROM */
	port_read_words(channel->port + DATA, words, ARRAY_SIZE(words));
	knows_dma[place] = channel->dma_port && (words[WORD_ABILITIES] & ABLE_DMA);
	if (!(words[WORD_ABILITIES] & ABLE_LBA))
		return 0;

	uint32_t sectors = words[WORD_SECTORS] | (uint32_t)words[WORD_SECTORS + 1] << 16;
	log_line("hd%c: %u KiB, by %s", 'a' + place, sectors / (KIB / SECTOR_SIZE),
		 use_dma && knows_dma[place] ? "DMA" : "PIO");
	return sectors;
}

void ata_add(int channel_number, void *data, uint32_t sectors)
{
	struct channel *channel = &channels[channel_number];

	channel->pieces[channel->piece_count++] =
		(struct piece){ kernel_to_physical(data), sectors * SECTOR_SIZE, 0 };
	channel->sectors += sectors;
}

static void start_dma(struct channel *channel)
{
	bool reading = channel->direction == DISK_READ;
	uint8_t direction = reading ? DMA_TO_MEMORY : 0;

	channel->state = IN_DMA;
	channel->pieces[channel->piece_count - 1].flags = LAST_PIECE;
	port_write32(channel->dma_port + DMA_TABLE, kernel_to_physical(channel->pieces));
	port_write8(channel->dma_port + DMA_COMMAND, direction);
	port_write8(channel->dma_port + DMA_STATUS, DMA_FAILED | DMA_INTERRUPTED);
	port_write8(channel->port + COMMAND, reading ? READ_DMA : WRITE_DMA);
	port_write8(channel->dma_port + DMA_COMMAND, direction | DMA_START);
}

static void move_sector(struct channel *channel)
{
	struct piece *piece = &channel->pieces[channel->next_piece];
	void *data = physical_to_kernel(piece->address);

	if (channel->direction == DISK_READ)
		port_read_words(channel->port + DATA, data, SECTOR_SIZE / 2);
	else
		port_write_words(channel->port + DATA, data, SECTOR_SIZE / 2);
	piece->address += SECTOR_SIZE;
	piece->bytes -= SECTOR_SIZE;
	channel->next_piece += piece->bytes == 0;
	channel->sectors--;
}

/* A write's first sector is asked for with no interrupt. */
static void start_pio(struct channel *channel)
{
	bool reading = channel->direction == DISK_READ;

	channel->state = IN_PIO;
	channel->next_piece = 0;
	port_write8(channel->port + COMMAND, !channel->sectors ? FLUSH_CACHE
					     : reading         ? READ_SECTORS
							       : WRITE_SECTORS);
	if (channel->sectors && !reading && wants_data(wait_while_busy(channel)))
		move_sector(channel);
}

void ata_start(int place, enum disk_direction direction, uint32_t sector)
{
	struct channel *channel = &channels[place / 2];

	channel->direction = direction;
	channel->ticks = 0;
	channel->seconds = 0;
	if (!select_drive(channel, place, sector)) {
		channel->state = STUCK;
		return;
	}
	port_write8(channel->port + COUNT, channel->sectors % ATA_MOST_SECTORS);
	port_write8(channel->port + LBA_LOW, sector);
	port_write8(channel->port + LBA_MID, sector >> 8);
	port_write8(channel->port + LBA_HIGH, sector >> 16);
	if (channel->sectors && use_dma && knows_dma[place])
		start_dma(channel);
	else
		start_pio(channel);
}

static void finish(struct channel *channel, bool failed)
{
	channel->state = IDLE;
	channel->piece_count = 0;
	channel->sectors = 0;
	command_done(channel - channels, failed ? -EIO : 0);
}

static void continue_dma(struct channel *channel)
{
	uint8_t dma_status = port_read8(channel->dma_port + DMA_STATUS);

	if (!(dma_status & DMA_INTERRUPTED))
		return;
	port_write8(channel->dma_port + DMA_COMMAND, 0);

	uint8_t status = port_read8(channel->port + STATUS);
	finish(channel, (status & STATUS_FAILED) || (dma_status & DMA_FAILED));
}

static void continue_pio(struct channel *channel)
{
	uint8_t status = port_read8(channel->port + STATUS);

	if (status & STATUS_BUSY)
		return;
	if (!channel->sectors || !wants_data(status)) {
		finish(channel, channel->sectors || (status & STATUS_FAILED));
		return;
	}
	move_sector(channel);
	if (!channel->sectors && channel->direction == DISK_READ)
		finish(channel, false);
}

static void ata_interrupt(int irq)
{
	struct channel *channel = &channels[irq - FIRST_IRQ];

	if (channel->state == IN_DMA)
		continue_dma(channel);
	else if (channel->state == IN_PIO)
		continue_pio(channel);
	else
		port_read8(channel->port + STATUS);
}

/* Section 9.2. The next select_drive waits for the drives to come back. */
static void reset(struct channel *channel)
{
	if (channel->dma_port)
		port_write8(channel->dma_port + DMA_COMMAND, 0);
	port_write8(channel->port + CONTROL, CONTROL_RESET);
	clock_delay(RESET_NS);
	port_write8(channel->port + CONTROL, 0);
	clock_delay(RESET_NS);
	wait_while_busy(channel);
	channel->selected = -1;
}

/*
 * Neither clock can be trusted alone. Ticks race ahead while an emulator that counts instructions
 * waits for its host's disk, and the date leaps after a stop in the debugger. So this counts the
 * times that the date has moved on, looking a few times a second.
 */
static bool is_overdue(struct channel *channel)
{
	if (++channel->ticks % (TICK_HZ / 4))
		return false;

	uint64_t date = rtc_date();
	channel->seconds += date != channel->date;
	channel->date = date;
	return channel->seconds > timeout_seconds + 1;
}

void ata_tick(void)
{
	for (struct channel *channel = channels; channel < channels + ATA_CHANNELS; channel++) {
		if (channel->state == IDLE || (channel->state != STUCK && !is_overdue(channel)))
			continue;
		log_notice("disk channel %d does not answer: resetting it", channel - channels);
		reset(channel);
		finish(channel, true);
	}
}

void ata_init(void (*done)(int channel, int error))
{
	uint16_t dma_port = pci_enable_ide_dma();

	command_done = done;
	for (int i = 0; i < ATA_CHANNELS; i++) {
		channels[i].dma_port = dma_port ? dma_port + 8 * i : 0;
		port_write8(channels[i].port + CONTROL, 0); /* lets the drives interrupt */
		pic_enable(FIRST_IRQ + i, ata_interrupt);
	}
}
