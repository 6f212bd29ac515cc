/* The PC's two 8259A interrupt controllers. The second feeds a line of the first. */
#include "drivers/pic.h"

#include "drivers/port.h"

#define FIRST       0x20
#define SECOND      0xA0
#define DATA        1
#define CASCADE_IRQ 2

/* The command words, from the 8259A's data sheet. */
#define ICW1_EDGES_CASCADED 0x11
#define ICW4_EXPLICIT_END   0x01
#define ICW4_AUTOMATIC_END  0x03
#define END_OF_INTERRUPT    0x20

static void (*handlers[IRQ_COUNT])(int irq);
static uint16_t masked = UINT16_MAX;

static void set_up(uint16_t controller, uint8_t first_vector, uint8_t wiring, uint8_t mode)
{
	port_write8(controller, ICW1_EDGES_CASCADED);
	port_write8(controller + DATA, first_vector);
	port_write8(controller + DATA, wiring);
	port_write8(controller + DATA, mode);
}

/*
 * Handlers never nest, so the first controller needs no acknowledgement. The second does: with two
 * requests waiting its output would otherwise stay high, and the first would see no new edge.
 */
void pic_init(uint8_t first_vector)
{
	set_up(FIRST, first_vector, 1 << CASCADE_IRQ, ICW4_AUTOMATIC_END);
	set_up(SECOND, first_vector + IRQ_COUNT / 2, CASCADE_IRQ, ICW4_EXPLICIT_END);
	pic_enable(CASCADE_IRQ, NULL);
}

void pic_enable(int irq, void (*handler)(int irq))
{
	handlers[irq] = handler;
	masked &= ~(1u << irq);
	port_write8(FIRST + DATA, masked & 0xFF);
	port_write8(SECOND + DATA, masked >> 8);
}

void pic_dispatch(int irq)
{
	if (irq >= IRQ_COUNT / 2)
		port_write8(SECOND, END_OF_INTERRUPT);
	if (handlers[irq])
		handlers[irq](irq);
}
