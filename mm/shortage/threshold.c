/* The thresholds of free memory and the scanner's rates, as settings with defaults. */
#include "mm/shortage/threshold.h"

#include "lib/setting.h"
#include "mm/frame.h"

#define LEAST_RESERVE 16 /* frames that the kernel may take between two frame_waits */

uint32_t lotsfree, desfree, minfree;
uint32_t slowscan, fastscan;
static bool desfree_is_set, minfree_is_set;

static void derive_thresholds(uint32_t new_lotsfree)
{
	if (!desfree_is_set)
		desfree = new_lotsfree / 2;
	if (!minfree_is_set)
		minfree = MAX(desfree / 2, LEAST_RESERVE);
}

void thresholds_set_defaults(void)
{
	if (!lotsfree)
		lotsfree = MAX(frames_total / 64, MIN(frames_total / 8, 512 * KIB / PAGE_SIZE));
	lotsfree = MIN(lotsfree, frames_total / 2);
	desfree = MIN(desfree, frames_total / 2);
	minfree = MIN(minfree, frames_total / 2);
	derive_thresholds(lotsfree);
	if (!fastscan)
		fastscan = MIN(ROUND_UP(frames_total / 2, MIB / PAGE_SIZE), 64 * MIB / PAGE_SIZE);
	if (!slowscan)
		slowscan = MIN(fastscan / 10, 100);
}

static const char *check_threshold(uint32_t frames)
{
	return frames_total && frames > frames_total / 2 ? "that is more than half of memory"
							 : NULL;
}

static const char *change_lotsfree(uint32_t frames)
{
	if (!check_threshold(frames))
		derive_thresholds(frames);
	return check_threshold(frames);
}

static const char *change_desfree(uint32_t frames)
{
	desfree_is_set |= !check_threshold(frames);
	return check_threshold(frames);
}

static const char *change_minfree(uint32_t frames)
{
	minfree_is_set |= !check_threshold(frames);
	return check_threshold(frames);
}

SETTING(lotsfree, "lotsfree", "Free frames below which scanning starts.", .min = LEAST_RESERVE,
	.max = 1u << 17, .change = change_lotsfree);
SETTING(desfree, "desfree", "Free frames below which the scanner does not wait for its timer.",
	.min = 1, .max = 1u << 17, .change = change_desfree);
SETTING(minfree, "minfree", "Free frames that are kept for the kernel.", .min = LEAST_RESERVE,
	.max = 1u << 17, .change = change_minfree);
SETTING(slowscan, "slowscan", "Pages scanned a second at lotsfree.", .min = 1, .max = 1u << 24);
SETTING(fastscan, "fastscan", "Pages scanned a second at minfree.", .min = 1, .max = 1u << 24);
