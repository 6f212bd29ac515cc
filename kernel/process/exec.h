/* Running a new program in an old process. */
#pragma once

#include "lib/types.h"

/*
 * Replaces the running process's program. `argv` and `envp` are its arrays, or 0. Returns 0 with
 * the registers set for the new program, or an error with the old one as it was. May sleep.
 */
int process_exec(const char *path, uaddr_t argv, uaddr_t envp);
