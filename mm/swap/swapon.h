/* Starting and stopping the use of a disk as swap. These sleep. */
#pragma once

#include "drivers/disk.h"

#define SWAP_DEFAULT_PRIORITY (-1)

/*
 * Uses a disk that mkswap has prepared. Without a priority from 0 up, it takes the one in the
 * disk's label, as in "priority=5", or else comes after all others. Returns 0, -EBUSY, -EIO,
 * -EINTR, -ENOMEM, or -EINVAL for a disk without the signature, which is never written to.
 */
int swap_on(struct disk *disk, int priority);

/*
 * Brings every page back from a swap disk, and stops using it. Returns 0, or -EINVAL if it is not
 * in use; or -ENOMEM, -EIO or -EINTR, and then it stays in use and nothing is lost.
 */
int swap_off(struct disk *disk);
