/* The events' counters. */
#include "lib/event.h"

#define COUNTER_NAME(kind, counter) counter,

uint32_t event_counts[EVENT_KIND_COUNT];
const char *event_counter_names[EVENT_KIND_COUNT] = { EVENT_KINDS(COUNTER_NAME) };
void (*event_listener)(enum event_kind kind, int pid, uaddr_t address, pfn_t frame);

#ifdef STEPPING
#define OPCODE_RET 0xC3
const uint8_t event_marks[2][EVENT_MARKS] = { [0 ... 1][0 ... EVENT_MARKS - 1] = OPCODE_RET };
#endif
