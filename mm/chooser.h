/* The choice of frame for a user's page. With nobody behind this seam, it is the buddy's next. */
#pragma once

#include "mm/page.h"

/* Like buddy_alloc_movable, which has a frame to give when this is called. Does not sleep. */
extern struct page *(*frame_chooser)(uaddr_t address);
