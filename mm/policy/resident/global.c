/* No process has a share of its own. All pages lie in one pool, and any of them may go. */
#include "mm/policy/set.h"

RESIDENT_POLICY(global, .name = "global", .rule = "any process's page may go");
