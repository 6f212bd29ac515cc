/* The last resort, when memory and swap are both full. */
#pragma once

/* Kills the least important and largest job, and says why. Does not sleep. */
void oom_kill(void);
