/*
 * The regions of an address space, as an AVL tree. Each node also knows the hole just below it and
 * the largest such hole in its subtree, so a search for room skips whole subtrees that have none.
 * Every operation takes time in the logarithm of the number of regions.
 */
#include "mm/space/region.h"

#include "lib/log.h"
#include "mm/policy/placement/placement.h"
#include "mm/space/space.h"

/* The two children. Code that serves for both takes a side, and calls the other one !side. */
enum {
	LOWER,
	HIGHER
};

/* ---- Searching ---- */

struct region *region_from(struct space *space, uaddr_t address)
{
	struct region *above = NULL;

	for (struct region *node = space->root; node;) {
		if (address >= node->end) {
			node = node->child[HIGHER];
		} else if (address >= node->start) {
			return node;
		} else {
			above = node;
			node = node->child[LOWER];
		}
	}
	return above;
}

struct region *region_find(struct space *space, uaddr_t address)
{
	struct region *region = region_from(space, address);

	return region && region->start <= address ? region : NULL;
}

static struct region *outermost(struct region *node, int side)
{
	while (node->child[side])
		node = node->child[side];
	return node;
}

static struct region *neighbour(const struct region *node, int side)
{
	if (node->child[side])
		return outermost(node->child[side], !side);
	while (node->parent && node == node->parent->child[side])
		node = node->parent;
	return node->parent;
}

struct region *region_next(const struct region *region)
{
	return neighbour(region, HIGHER);
}

struct region *region_previous(const struct region *region)
{
	return neighbour(region, LOWER);
}

/* The lowest region of the subtree with `size` free bytes below it, none of them below `from`. */
static struct region *above_hole(struct region *node, uaddr_t from, uint32_t size)
{
	if (!node || node->largest_hole < size)
		return NULL;
	if (node->start > from) {
		struct region *lower = above_hole(node->child[LOWER], from, size);

		if (lower)
			return lower;
		if (MIN(node->hole, node->start - from) >= size)
			return node;
	}
	return above_hole(node->child[HIGHER], from, size);
}

bool region_find_hole(struct space *space, uaddr_t from, uaddr_t to, uint32_t size,
		      struct hole *found)
{
	struct region *above = above_hole(space->root, from, size);
	uaddr_t start = from, end = to;

	if (above) {
		start = MAX(from, above->start - above->hole);
		end = MIN(to, above->start);
	} else if (space->root) {
		uaddr_t top = outermost(space->root, HIGHER)->end;

		start = MAX(from, top);
	}
	*found = (struct hole){ start, end - start };
	return start < end && end - start >= size;
}

/* ---- Keeping the balance ---- */

static int height(const struct region *node)
{
	return node ? node->height : 0;
}

/* Works out what a node says of its subtree, from what its children say of theirs. */
static void summarise(struct region *node)
{
	node->height = 1;
	node->largest_hole = node->hole;
	for (int side = LOWER; side <= HIGHER; side++) {
		const struct region *child = node->child[side];

		if (child) {
			node->height = (uint8_t)MAX(node->height, child->height + 1);
			node->largest_hole = MAX(node->largest_hole, child->largest_hole);
		}
	}
}

static void set_child(struct region *parent, int side, struct region *child)
{
	parent->child[side] = child;
	if (child)
		child->parent = parent;
}

/* Hangs `successor`, which may be NULL, where `node` hangs. */
static void replace(struct space *space, const struct region *node, struct region *successor)
{
	struct region *parent = node->parent;

	if (parent)
		parent->child[parent->child[HIGHER] == node] = successor;
	else
		space->root = successor;
	if (successor)
		successor->parent = parent;
}

/* Lifts the node's child on that side into its place, and returns it. */
static struct region *rotate(struct space *space, struct region *node, int side)
{
	struct region *lifted = node->child[side];

	replace(space, node, lifted);
	set_child(node, side, lifted->child[!side]);
	set_child(lifted, !side, node);
	summarise(node);
	summarise(lifted);
	return lifted;
}

/* Restores the summaries and the balance, from a node up to the root. */
static void rebalance(struct space *space, struct region *node)
{
	for (; node; node = node->parent) {
		int tall = height(node->child[HIGHER]) > height(node->child[LOWER]);
		struct region *child = node->child[tall];

		summarise(node);
		if (height(child) <= height(node->child[!tall]) + 1)
			continue;
		if (height(child->child[!tall]) > height(child->child[tall]))
			rotate(space, child, !tall);
		node = rotate(space, node, tall);
	}
}

/* After the region, which may be NULL, or the one below it has changed. */
static void measure_hole(struct space *space, struct region *region)
{
	if (!region)
		return;

	const struct region *below = region_previous(region);
	uaddr_t floor = below ? below->end : 0;
	ASSERT(floor <= region->start && region->start < region->end);
	region->hole = region->start - floor;
	rebalance(space, region);
}

/* ---- Changing ---- */

void region_insert(struct space *space, struct region *region)
{
	struct region **place = &space->root;

	region->parent = region->child[LOWER] = region->child[HIGHER] = NULL;
	while (*place) {
		region->parent = *place;
		place = &(*place)->child[region->start > (*place)->start];
	}
	*place = region;
	space->region_count++;
	measure_hole(space, region);
	measure_hole(space, region_next(region));
}

void region_remove(struct space *space, struct region *region)
{
	struct region *next = region_next(region);
	struct region *shrunk = region->parent; /* the lowest node whose subtree changes */

	if (region->child[LOWER] && region->child[HIGHER]) {
		/* `next` has no lower child, so it can leave its own place to take this one. */
		shrunk = next->parent == region ? next : next->parent;
		replace(space, next, next->child[HIGHER]);
		set_child(next, LOWER, region->child[LOWER]);
		set_child(next, HIGHER, region->child[HIGHER]);
		replace(space, region, next);
	} else {
		replace(space, region, region->child[region->child[LOWER] ? LOWER : HIGHER]);
	}
	space->region_count--;
	rebalance(space, shrunk);
	measure_hole(space, next);
}

void region_resize(struct space *space, struct region *region, uaddr_t start, uaddr_t end)
{
	region->first_index = region_index(region, start);
	region->start = start;
	region->end = end;
	measure_hole(space, region);
	measure_hole(space, region_next(region));
}
