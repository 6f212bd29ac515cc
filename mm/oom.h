/* The last resort, when memory and swap are both full. Nothing here sleeps. */
#pragma once

#include "mm/job.h"

/* Warned jobs are being given time to free something. */
extern bool oom_in_grace;

/* Whether the running job must leave the last free frames to those that have been warned. */
static inline bool oom_holds_back(void)
{
	return oom_in_grace && current_job && !current_job->warned;
}

/*
 * The scanner calls this for as long as it cannot reach its target and no page is on its way out.
 * `stuck` says that processes are waiting for frames, and too few are left for any to run in.
 */
void oom_handle(bool stuck);

/* And this once it has reached its target again. */
void oom_recover(void);
