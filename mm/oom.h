/* The last resort, when memory and swap are both full. */
#pragma once

/* Called by the scanner for as long as processes wait for frames that it cannot find. */
void oom_handle(void);
