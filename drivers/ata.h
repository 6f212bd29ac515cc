/* ATA drives, one command at a time on each of two channels. A channel has two places. */
#pragma once

#include "drivers/disk.h"

#define ATA_CHANNELS     2
#define ATA_MOST_SECTORS 256u /* in one command */
#define ATA_MOST_PIECES  128u

/* `done` is called from an interrupt when a command ends, with 0 or -EIO. */
void ata_init(void (*done)(int channel, int error));

/* The size in sectors of the disk at a place, or 0 if there is none. For boot time. */
uint32_t ata_identify(int place);

/* Adds a piece of memory, within one frame, to an idle channel's next command. */
void ata_add(int channel, void *data, uint32_t sectors);

/* Moves the pieces to or from the sectors from `sector` on. With no pieces, flushes the cache. */
void ata_start(int place, enum disk_direction direction, uint32_t sector);

/* Ends a command that takes too long, by resetting its channel. */
void ata_tick(void);
