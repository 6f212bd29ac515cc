/* The PCI bus, as far as the disks and the trace need it. */
#pragma once

#include "lib/types.h"

/*
 * Finds the IDE controller that answers at the PC's traditional ports, and lets it master the bus.
 * Returns the port of its bus-master registers, or 0 if there is no such thing.
 */
uint16_t pci_enable_ide_dma(void);

/* The address of the memory that QEMU's ivshmem device shares with the host, or 0. */
paddr_t pci_shared_memory(void);
