/* Emptying a swap area. */
#pragma once

#include "mm/swap/swap.h"

/* Takes every user off the slots of a closing area. Sleeps. Returns 0, -ENOMEM, -EIO or -EINTR. */
int swap_empty_area(struct swap_area *area);
