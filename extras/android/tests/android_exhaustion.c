/* When memory and swap run out, the killer sees whose ashmem it is. */
#include "../../../tests/guest/exhaustion.h"
#include "android.h"

static void take_in_ashmem(size_t pages)
{
	fill_and_unmap(ashmem_create(pages), pages);
}

CASE(ashmem_counts_against_whoever_has_it_open)
{
	check_that_it_counts(take_in_ashmem);
}
