/*
 * The page of zeroes. Memory that has only been read is all alike, so one frame stands for all of
 * it, mapped read-only. Such an entry is on no chain and in no count. It says no more than an empty
 * one, so whoever wants to change a table drops these entries first. Nothing here sleeps.
 */
#pragma once

#include "mm/space/space.h"

/* Whether a first read in the region may be given it. */
bool zeroes_will_do(const struct region *region);

/* Map it at an empty entry, and empty that again. */
void zeroes_map(pte_t *entry);
void zeroes_unmap(pte_t *entry);

/* Empties the entries of a range that map it. */
void zeroes_drop(struct space *space, uaddr_t start, uaddr_t end);
