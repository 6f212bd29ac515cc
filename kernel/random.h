/* Random bytes for programs. They are good for hashing and shuffling, but not for secrets. */
#pragma once

#include "lib/types.h"

void random_fill(void *buffer, size_t size);
