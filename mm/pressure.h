/*
 * Memory pressure. This module alone says how short memory is, and from that who may have the next
 * frame, whether the scanner must hurry, and whether someone must be warned or die.
 *
 *          frames are taken         all that can go has gone,        some jobs asked
 *   NONE ------------------> LOW ---- and it is not enough ----> EXHAUSTED <-------> WARNING
 *     ^                                                            |    ^   their time is up
 *     |                                   those who wait would have|    |its memory
 *     '--- from any state, once enough is free   too little to run v    |has come back
 *                                                                   DYING
 *
 * Only frame_wait sleeps.
 */
#pragma once

#include "lib/types.h"

enum pressure {
	PRESSURE_NONE,      /* nobody waits, and the scanner sleeps */
	PRESSURE_LOW,       /* it evicts, and so keeps up */
	PRESSURE_EXHAUSTED, /* it cannot: programs live on the last few frames */
	PRESSURE_WARNING,   /* those are kept for the jobs that have been warned */
	PRESSURE_DYING,     /* a process is exiting, perhaps killed to that end */
};

extern enum pressure pressure;

/* ---- For whoever wants a frame ---- */

/* How many frames the running job may take now. */
uint32_t frames_available(void);

/*
 * Sleeps until that is at least one, behind those who came first. Returns -ENOMEM if the caller is
 * being killed, perhaps to that end. Daemons never wait.
 */
int frame_wait(void);

/* Whether anyone sleeps there. */
bool frames_are_awaited(void);

/* ---- What changes the pressure ---- */

void pressure_frames_taken(void);
void pressure_frames_freed(void);
void pressure_job_gone(void);

/* ---- For the scanner, which sleeps on &pressure ---- */

/* Whether it must evict at once, and as much as it takes. */
bool pressure_is_urgent(void);

/* After each of its rounds. If it has hurried, it has evicted all that it could. */
void pressure_review(bool hurried);
