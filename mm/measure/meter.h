/* The measurements on which load control decides. Nothing here sleeps. */
#pragma once

#include "mm/policy/load.h"

/* At each timer interrupt; `busy` if a job was running. */
void meter_tick(bool busy);

/* The set of active jobs has changed, so the rates so far say nothing about it. */
void meter_disturb(void);

/* Fills in all but the demand. */
void meter_read(struct load *load);
