/* Between Linux's structures and the kernel's own values, for calls of several subjects. */
#pragma once

#include "kernel/process/process.h"

/* Calls that take a time come in pairs: the old with 32-bit seconds, the new with 64. */
enum time_width {
	TIME32 = sizeof(struct timespec32),
	TIME64 = sizeof(struct timespec64),
};

/* Returns 0, -EFAULT or -EINVAL. Seconds past the year 2106 are cut, so that sums cannot wrap. */
int timespec_from_user(uint64_t *ns, uaddr_t from, enum time_width width);
int timespec_to_user(uaddr_t to, uint64_t ns, enum time_width width);

int timeval_from_user(uint64_t *ns, uaddr_t from);
struct timeval timeval_of(uint64_t ns);

/* The clock behind a CLOCK_ constant, or -EINVAL. */
int clock_of(int id);

/* These do nothing with a null pointer. */
int rusage_to_user(uaddr_t to, const struct usage *usage);
int siginfo_to_user(uaddr_t to, const struct siginfo *info);

/* Also checks the size that the program claims for a set. */
int sigset_from_user(sigset_t *set, uaddr_t from, size_t size);
