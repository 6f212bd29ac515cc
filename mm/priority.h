/* Priority paging: programs' memory before the file cache. */
#pragma once

#include "mm/page.h"

/* Hears of each victim that the scanner finds. Returns true if this one is to stay after all. */
bool priority_spares(struct page *victim);
