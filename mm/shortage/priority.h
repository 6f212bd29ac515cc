/* Priority paging: programs' memory before the file cache. */
#pragma once

#include "mm/page.h"

/* Whether files hold so much of memory that their pages should go, and no program's. */
bool priority_protects_programs(void);

/* Returns true if a victim that the scanner has found is to stay after all. */
bool priority_spares(struct page *victim);
