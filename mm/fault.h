/* Page faults. */
#pragma once

#include "mm/space/space.h"

enum fault_result {
	FAULT_DONE,      /* try the instruction again */
	FAULT_UNMAPPED,  /* SIGSEGV: no region holds the address */
	FAULT_FORBIDDEN, /* SIGSEGV: its region does not allow the access */
	FAULT_PAST_END,  /* SIGBUS: beyond the end of the file */
	FAULT_NO_ROOM,   /* SIGBUS: the file's disk is full */
	FAULT_IO_ERROR,  /* SIGBUS: the page could not be read */
	FAULT_NO_MEMORY, /* the process is being killed, or must be */
	FAULT_AGAIN,     /* inside mm/ only: it slept, so look again */
	FAULT_NO_FRAME,  /* inside mm/ only: wait for one, and look again */
};

/* Serves a fault at a user address, taken by the program or by the kernel for it. May sleep. */
enum fault_result fault_handle(struct space *space, uaddr_t address, bool write);
