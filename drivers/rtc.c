/* The MC146818 real-time clock. */
#include "drivers/rtc.h"

#include "drivers/port.h"

#define INDEX_PORT 0x70
#define DATA_PORT  0x71

enum rtc_register {
	SECOND = 0,
	MINUTE = 2,
	HOUR = 4,
	DAY = 7,
	MONTH,
	YEAR,
	STATUS,
	FORMAT,
};

#define STATUS_UPDATING  0x80
#define FORMAT_24_HOURS  0x02
#define FORMAT_BINARY    0x04
#define HOUR_AFTERNOON   0x80
#define DAYS_BEFORE_2000 10957

static uint8_t read_register(enum rtc_register index)
{
	port_write8(INDEX_PORT, index);
	return port_read8(DATA_PORT);
}

static uint32_t decode(uint8_t value)
{
	return read_register(FORMAT) & FORMAT_BINARY ? value : value / 16 * 10 + value % 16;
}

static uint32_t read_hour(void)
{
	uint8_t value = read_register(HOUR);

	if (read_register(FORMAT) & FORMAT_24_HOURS)
		return decode(value);
	return decode(value & ~HOUR_AFTERNOON) % 12 + (value & HOUR_AFTERNOON ? 12 : 0);
}

static uint32_t read_days(void)
{
	static const uint16_t before[] = { 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334 };
	uint32_t year = decode(read_register(YEAR));
	uint32_t month = (decode(read_register(MONTH)) - 1) % ARRAY_SIZE(before);
	uint32_t leap_days = DIVIDE_UP(year, 4) + (year % 4 == 0 && month >= 2);

	return DAYS_BEFORE_2000 + year * 365 + leap_days + before[month] +
	       decode(read_register(DAY)) - 1;
}

static uint64_t read_once(void)
{
	while (read_register(STATUS) & STATUS_UPDATING)
		continue;

	uint64_t hours = (uint64_t)read_days() * 24 + read_hour();
	return (hours * 60 + decode(read_register(MINUTE))) * 60 + decode(read_register(SECOND));
}

/* The clock may move on between two registers, so read it until it says the same twice. */
uint64_t rtc_date(void)
{
	uint64_t date = read_once(), earlier;

	do {
		earlier = date;
		date = read_once();
	} while (date != earlier);
	return date;
}
