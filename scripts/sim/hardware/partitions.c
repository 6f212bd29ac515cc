/*
 * Partitions, placed by the kernel's own files in mm/policy/placement/. A dynamic partition is cut
 * to size, which leaves holes between the partitions: external fragmentation, which compaction
 * cures. A fixed one is taken whole, which leaves room inside it: internal fragmentation.
 */
#include <stdlib.h>
#include <string.h>

#include "mm/policy/placement/placement.h"
#include "scripts/sim/hardware/allocation.h"
#include "scripts/sim/hardware/size.h"

struct partition {
	uint32_t start, size;
	const struct request *owner; /* NULL for a hole */
	bool walled;                 /* it begins a given area, and never joins the one below */
};

struct store {
	struct holes holes;
	struct partition *parts; /* by address */
	size_t count;
	bool fixed, compacts;
	uint64_t moved; /* bytes, by compaction */
	uint32_t compactions;
};

struct usage {
	uint32_t free, largest, holes, internal;
};

/* The index of the first partition that starts at or above the address. */
static size_t index_from(const struct store *store, uint32_t address)
{
	size_t low = 0, high = store->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (store->parts[middle].start < address)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool find_hole(const struct holes *holes, uint32_t from, uint32_t size, struct hole *found)
{
	const struct store *store = container_of(holes, struct store, holes);

	for (size_t i = index_from(store, from); i < store->count; i++) {
		const struct partition *part = &store->parts[i];

		if (!part->owner && part->size >= size) {
			*found = (struct hole){ part->start, part->size };
			return true;
		}
	}
	return false;
}

static struct usage usage_of(const struct store *store)
{
	struct usage usage = { 0 };

	for (const struct partition *part = store->parts; part < store->parts + store->count;
	     part++) {
		if (part->owner) {
			usage.internal += part->size - part->owner->size;
		} else {
			usage.free += part->size;
			usage.largest = MAX(usage.largest, part->size);
			usage.holes++;
		}
	}
	return usage;
}

/* Slides every partition down, which leaves one hole at the top. */
static void compact(struct store *store)
{
	uint32_t free = usage_of(store).free, end = 0;
	size_t kept = 0;

	for (size_t i = 0; i < store->count; i++) {
		struct partition part = store->parts[i];

		if (part.owner) {
			store->moved += part.start == end ? 0 : part.size;
			store->parts[kept++] =
				(struct partition){ end, part.size, part.owner, false };
			end += part.size;
		}
	}
	if (free > 0)
		store->parts[kept++] = (struct partition){ .start = end, .size = free };
	store->count = kept;
	store->compactions++;
}

/* Returns the address, or NONE. */
static uint32_t place(struct store *store, const struct placement_policy *policy,
		      const struct request *request)
{
	struct usage usage = usage_of(store);
	struct hole hole;

	if (store->compacts && usage.largest < request->size && usage.free >= request->size)
		compact(store);
	if (!policy->choose(&store->holes, request->size, &hole))
		return NONE;

	size_t index = index_from(store, hole.start);
	struct partition *part = &store->parts[index];
	if (!store->fixed && hole.size > request->size) {
		memmove(part + 1, part, (store->count++ - index) * sizeof *part);
		part[1] = (struct partition){ .start = hole.start + request->size,
					      .size = hole.size - request->size };
		part->size = request->size;
	}
	part->owner = request;
	store->holes.last_end = part->start + part->size;
	return part->start;
}

static void join_to_lower(struct store *store, size_t index)
{
	struct partition *part = &store->parts[index];

	if (index == 0 || index == store->count || part->walled || part->owner || part[-1].owner)
		return;
	part[-1].size += part->size;
	memmove(part, part + 1, (--store->count - index) * sizeof *part);
}

/* Returns where the block was, or NONE if it never found room. */
static uint32_t release(struct store *store, const struct request *owner)
{
	for (size_t i = 0; i < store->count; i++) {
		uint32_t start = store->parts[i].start;

		if (store->parts[i].owner == owner) {
			store->parts[i].owner = NULL;
			join_to_lower(store, i + 1);
			join_to_lower(store, i);
			return start;
		}
	}
	return NONE;
}

#define USAGE_FIELDS(usage)                                                                        \
	NUMBER("free", (usage).free), NUMBER("holes", (usage).holes),                              \
		NUMBER("largest_hole", (usage).largest), NUMBER("internal", (usage).internal)

static void print_blocks(const struct store *store)
{
	for (const struct partition *part = store->parts; part < store->parts + store->count;
	     part++)
		allocation_print_block(part->start, part->size, part->owner ? "used" : "free",
				       part->owner);
}

static void run(struct store *store, const struct placement_policy *policy,
		const struct requests *requests, uint64_t steps)
{
	uint32_t refused = 0;

	print_blocks(store);
	ROW("start", TEXT("policy", policy->name));
	for (size_t i = 0; i < requests->count; i++) {
		const struct request *request = &requests->at[i];
		uint64_t moved_before = store->moved;
		uint32_t address = NONE;

		if (request->action == ACTION_REQUEST)
			address = place(store, policy, request);
		else if (request->action == ACTION_RELEASE)
			address = release(store, &requests->at[request->block]);
		else if (store->fixed)
			refuse_call(
				"fixed partitions cannot be compacted; give --holes or --memory");
		else
			compact(store);
		refused += request->action == ACTION_REQUEST && address == NONE;
		if (i < steps) {
			struct usage usage = usage_of(store);

			print_blocks(store);
			ROW("step", REQUEST_FIELDS(request, address), USAGE_FIELDS(usage),
			    NUMBER("moved", store->moved - moved_before));
		}
	}

	struct usage usage = usage_of(store);
	ROW("total", TEXT("policy", policy->name), NUMBER("requests", requests->count),
	    NUMBER("refused", refused), USAGE_FIELDS(usage),
	    NUMBER("compactions", store->compactions), NUMBER("moved", store->moved));
}

/* The sizes of the areas that are free at the start. */
static struct number_list read_areas(char **words)
{
	if (parameter_text(words, "memory"))
		return (struct number_list){
			{ parameter_number(words, "memory", 1, REQUEST_SIZE_MAX) }, 1
		};

	const char *name = parameter_text(words, "fixed") ? "fixed" : "holes";
	struct number_list areas = parameter_list(words, name, 1, REQUEST_SIZE_MAX);
	uint64_t total = 0;
	for (size_t i = 0; i < areas.count; i++)
		total += areas.at[i];
	if (total > REQUEST_SIZE_MAX)
		refuse_call("--%s must add up to a size from 1 to %s", name,
			    size_text(REQUEST_SIZE_MAX).text);
	return areas;
}

static struct store store_create(char **words, const struct number_list *areas, size_t requests)
{
	struct store store = { .holes.find = find_hole,
			       .parts = allocate(areas->count + requests, sizeof *store.parts),
			       .count = areas->count,
			       .fixed = parameter_text(words, "fixed"),
			       .compacts = parameter_text(words, "compact") };
	uint32_t end = 0;

	for (size_t i = 0; i < areas->count; end += (uint32_t)areas->at[i++])
		store.parts[i] = (struct partition){ end, (uint32_t)areas->at[i], NULL, true };
	return store;
}

/* sim placements: the policies' names, the kernel's default first. */
COMMAND(placements)
{
	const struct placement_policy *policy;

	for (unsigned i = 0; (policy = table_row(placement_policies, &first_fit_policy, i)); i++)
		puts(policy->name);
}

/* sim partitions memory=|holes=|fixed= [compact=] [unit=] steps= POLICY... */
COMMAND(partitions)
{
	struct number_list areas = read_areas(words);
	uint64_t steps = parameter_steps(words);
	struct requests requests = allocation_input(words, REQUEST_SIZE_MAX);

	for (int i = 0; i < count; i++) {
		table_for_each (policy, placement_policies) {
			if (strcmp(words[i], policy->name) != 0)
				continue;

			struct store store = store_create(words, &areas, requests.count);
			run(&store, policy, &requests, steps);
			free(store.parts);
		}
	}
	free(requests.at);
}
