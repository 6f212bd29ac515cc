/* PCI configuration space (PCI Local Bus 3.0, 3.2.2.3.2 and 6.1). */
#include "drivers/pci.h"

#include "drivers/port.h"

#define ADDRESS_PORT 0xCF8
#define DATA_PORT    0xCFC
#define ENABLE       0x80000000
#define FUNCTIONS    256 /* on a bus: 8 for each of 32 devices */

#define IDENTITY 0x00
#define COMMAND  0x04
#define CLASS    0x08
#define BAR2     0x18
#define BAR3     0x1C
#define BAR4     0x20

#define COMMAND_PORTS      0x1
#define COMMAND_BUS_MASTER 0x4
#define BAR_IS_PORT        0x1
#define BAR_PORT_MASK      0xFFFC

/* Class, subclass and interface: IDE, able to master the bus, neither channel in native mode. */
#define IDE_CLASS 0x01018000
#define IDE_MASK  0xFFFF8500

/* Device and vendor (QEMU's docs/specs/ivshmem-spec.txt). BAR2 and BAR3 hold its address. */
#define IVSHMEM_IDENTITY 0x11101AF4

static void select_register(uint32_t function, uint8_t offset)
{
	port_write32(ADDRESS_PORT, ENABLE | function << 8 | offset);
}

static uint32_t read_register(uint32_t function, uint8_t offset)
{
	select_register(function, offset);
	return port_read32(DATA_PORT);
}

uint16_t pci_enable_ide_dma(void)
{
	for (uint32_t function = 0; function < FUNCTIONS; function++) {
		if ((read_register(function, CLASS) & IDE_MASK) != IDE_CLASS)
			continue;

		uint32_t bar = read_register(function, BAR4);
		if (!(bar & BAR_IS_PORT))
			continue;

		/* Firmware leaves it off, and then a DMA write puts zeros on the disk. */
		uint16_t command = read_register(function, COMMAND);
		port_write16(DATA_PORT, command | COMMAND_PORTS | COMMAND_BUS_MASTER);
		return read_register(function, COMMAND) & COMMAND_BUS_MASTER ? bar & BAR_PORT_MASK
									     : 0;
	}
	return 0;
}

paddr_t pci_shared_memory(void)
{
	for (uint32_t function = 0; function < FUNCTIONS; function++)
		if (read_register(function, IDENTITY) == IVSHMEM_IDENTITY &&
		    !read_register(function, BAR3))
			return ROUND_DOWN(read_register(function, BAR2), PAGE_SIZE);
	return 0;
}
