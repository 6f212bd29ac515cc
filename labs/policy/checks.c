/* The two rules on which the scanner relies. */
#include "pool.h"

extern const struct replacement mine_replacement;

CHECK(keeps_the_rules)
{
	churn(&mine_replacement, NULL);
}
