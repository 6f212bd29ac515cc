/* Load control. The calls that the scheduler makes are in job.h. */
#pragma once

#include "lib/types.h"

struct job;

/* Whether several large jobs are active, and their working sets do not fit together. */
extern bool load_is_excessive;

/* Asks the policies whether a job should be suspended or resumed, and does so. Does not sleep. */
void load_review(void);

/* Makes the job active, and keeps it so for a turn, or a second if that is more. Does not sleep. */
void load_let_run(struct job *job);
