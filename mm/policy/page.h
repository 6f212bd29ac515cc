/* What the policies keep about one page in use. It is part of struct page. */
#pragma once

#include "lib/list.h"

struct policy_page {
	struct list link; /* on its pool's list */
	struct pool *pool;
	uint32_t used_at; /* the pool's time at its load, or at its last known use */
	uint32_t value;   /* the replacement policy's own: an age, a count; 0 at first */
	bool marked;      /* likewise; see pool_mark */
	bool fresh;       /* only just faulted in: its instruction may not have run yet */
	uint16_t number;  /* its name in the tables of the simulator and exact mode */
};
