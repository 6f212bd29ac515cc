/* Starting and stopping the file system. Both sleep, so they need a thread. */
#pragma once

#include <stdbool.h>

/*
 * Starts the terminal and mounts the root disk. Returns false, after a notice that says why, if
 * that cannot be used. What it allocates stays for good, so count for leaks after it.
 */
bool fs_start(void);

/* Writes everything out, marks the disk clean, and drops all that was cached since fs_start. */
void fs_stop(void);
