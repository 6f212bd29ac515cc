/* Working-set estimates. */
#pragma once

#include "kernel/lib/types.h"

struct working_set {
	uint32_t pages;         /* the estimate; evicted pages count too */
	uint64_t sampled_at_ns; /* in the owner's virtual time */
};
