/* The 8254 timer. Counter 0 raises the tick; counter 2, meant for the speaker, is the stopwatch. */
#include "drivers/pit.h"

#include "drivers/pic.h"
#include "drivers/port.h"

#define COUNTER(n) (0x40 + (n))
#define CONTROL    0x43

/* The control word, from the 8254's data sheet. */
#define SELECT(n)     ((n) << 6)
#define LATCH         0x00
#define LOW_THEN_HIGH 0x30
#define MODE_ONCE     0x00
#define MODE_PERIODIC 0x04

#define SPEAKER_PORT     0x61
#define COUNTER_2_RUNS   0x01
#define COUNTER_2_OUTPUT 0x20

static void load(int counter, uint8_t mode, uint16_t count)
{
	port_write8(CONTROL, SELECT(counter) | LOW_THEN_HIGH | mode);
	port_write8(COUNTER(counter), count & 0xFF);
	port_write8(COUNTER(counter), count >> 8);
}

void pit_start_ticks(uint32_t per_second)
{
	load(0, MODE_PERIODIC, PIT_HZ / per_second);
	pic_enable(PIT_IRQ, NULL);
}

void pit_stopwatch_start(void)
{
	port_write8(SPEAKER_PORT, COUNTER_2_RUNS);
	load(2, MODE_ONCE, UINT16_MAX);

	/* The counter takes its value only at the next pulse. */
	for (uint32_t before = pit_stopwatch_read(); pit_stopwatch_read() == before;)
		continue;
}

uint32_t pit_stopwatch_read(void)
{
	port_write8(CONTROL, SELECT(2) | LATCH);

	uint32_t low = port_read8(COUNTER(2));
	return UINT16_MAX - (port_read8(COUNTER(2)) << 8 | low);
}

bool pit_stopwatch_ran_out(void)
{
	return port_read8(SPEAKER_PORT) & COUNTER_2_OUTPUT;
}
