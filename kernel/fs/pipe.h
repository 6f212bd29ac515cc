/* Pipes. */
#pragma once

#include "kernel/fs/file.h"

#define PIPE_FRAMES 16 /* 64 KiB */

/* Makes a pipe with no name: ends[0] reads and ends[1] writes. May sleep. */
int pipe_create(uint32_t flags, struct file *ends[2]);
