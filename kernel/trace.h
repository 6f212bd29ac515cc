/* Recording the stream of events for `twohand report`. Nothing here sleeps but trace_start. */
#pragma once

/* Begins if the trace setting is on. Call it before the first page comes into use. */
void trace_start(void);

/* At each timer interrupt. */
void trace_tick(void);

void trace_process_exit(int pid);
