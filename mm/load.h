/* Load control. The calls that the scheduler makes are in job.h. */
#pragma once

/* Asks the policies whether a job should be suspended or resumed, and does so. Does not sleep. */
void load_review(void);
