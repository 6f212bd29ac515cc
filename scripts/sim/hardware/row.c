/* Printing a row as JSON. */
#include "scripts/sim/hardware/row.h"

#include <inttypes.h>
#include <stdio.h>

void row_print(const char *kind, const struct field *fields)
{
	printf("{\"row\": \"%s\"", kind);
	for (const struct field *field = fields; field->name; field++) {
		printf(", \"%s\": ", field->name);
		if (field->absent)
			printf("null");
		else if (field->text)
			printf("\"%s\"", field->text);
		else
			printf("%" PRIu64, field->number);
	}
	printf("}\n");
}
