/* Whole frames at once. The pointers are page-aligned, in the direct map. */
#pragma once

#include "lib/types.h"

void frame_zero(void *frame);
void frame_copy(void *to, const void *from);
bool frame_is_zero(const void *frame);
