/* Stopping the machine. */
#pragma once

#include "drivers/port.h"

/* ACPI's control register, where each emulator's firmware puts it, and its value for "off". */
#define POWER_QEMU       0x604, 0x2000
#define POWER_BOCHS      0xB004, 0x2000
#define POWER_VIRTUALBOX 0x4004, 0x3400

/* Works on emulators. A real machine would need an interpreter for its ACPI tables. */
static inline void power_off(void)
{
	port_write16(POWER_QEMU);
	port_write16(POWER_BOCHS);
	port_write16(POWER_VIRTUALBOX);
}

static inline _Noreturn void power_halt(void)
{
	for (;;)
		__asm__ volatile("cli; hlt");
}
