/* The volume as a whole: deciding whether a disk can be used, and marking it in use or clean. */
#include "kernel/fs/ext2/ext2.h"
#include "kernel/fs/path.h"
#include "lib/clock.h"
#include "lib/format.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"

#define BITS_PER_BYTE  8
#define LOG_BLOCK_MAX  2 /* 4 KiB: a block fits in a page */
#define REVISION_MAX   1
#define FEATURE_BITS   32
#define NAMED_FEATURES 18

struct ext2_volume ext2;

static const uint32_t supported[EXT2_FEATURE_SETS] = {
	EXT2_COMPATIBLE_EXT_ATTR | EXT2_COMPATIBLE_RESIZE_INODE | EXT2_COMPATIBLE_DIR_INDEX,
	EXT2_INCOMPATIBLE_FILETYPE,
	EXT2_READ_ONLY_SPARSE_SUPER | EXT2_READ_ONLY_LARGE_FILE,
};

/* The others by bit, as mke2fs -O and dumpe2fs name them. */
static const char *const feature_names[EXT2_FEATURE_SETS][NAMED_FEATURES] = {
	{ "dir_prealloc", "imagic_inodes", "has_journal", [6] = "lazy_bg", [9] = "sparse_super2",
	  "fast_commit", "stable_inodes", "orphan_file" },
	{ "compression", [2] = "needs_recovery", "journal_dev", "meta_bg", [6] = "extent", "64bit",
	  "mmp", "flex_bg", "ea_inode", [12] = "dirdata", "metadata_csum_seed", "large_dir",
	  "inline_data", "encrypt", "casefold" },
	{ [3] = "huge_file",
	  "uninit_bg",
	  "dir_nlink",
	  "extra_isize",
	  [8] = "quota",
	  "bigalloc",
	  "metadata_csum",
	  "replica",
	  "read-only",
	  "project",
	  "shared_blocks",
	  "verity",
	  "orphan_present" },
};

int ext2_corrupt(const char *what)
{
	if (!(ext2.super.state & EXT2_STATE_ERRORS))
		log_notice("the file system on %s is damaged (%s): run e2fsck on it",
			   ext2.disk->name, what);
	ext2.super.state |= EXT2_STATE_ERRORS;
	return -EIO;
}

static int refuse(const char *why, const char *detail)
{
	log_notice("cannot use the disk %s: %s%s", ext2.disk->name, why, detail);
	return -EINVAL;
}

/* Refuses, by name, every feature that we lack. */
static int check_features(void)
{
	char names[160];
	size_t length = 0;

	for (int set = 0; set < EXT2_FEATURE_SETS; set++) {
		uint32_t lacking = ext2.super.features[set] & ~supported[set];
		for (int bit = 0; bit < FEATURE_BITS; bit++) {
			if (!(lacking & 1u << bit))
				continue;
			const char *name = bit < NAMED_FEATURES ? feature_names[set][bit] : NULL;
			char *end = names + length;
			size_t room = sizeof names - length;
			length += name ? format_string(end, room, " %s", name)
				       : format_string(end, room, " FEATURE_%c%d", "CIR"[set], bit);
		}
	}
	return length ? refuse("it has features that this kernel lacks:", names) : 0;
}

/* Whether the superblock's numbers fit together, so that all arithmetic on them is safe. */
static bool is_consistent(const struct ext2_super *super)
{
	uint32_t bitmap_bits = ext2.block_size * BITS_PER_BYTE;

	if (super->first_block != EXT2_SUPER_OFFSET / ext2.block_size ||
	    super->blocks <= super->first_block)
		return false;
	if (super->blocks_per_group < BITS_PER_BYTE || super->blocks_per_group > bitmap_bits ||
	    super->inodes_per_group == 0 || super->inodes_per_group > bitmap_bits)
		return false;
	if (super->inode_size < EXT2_OLD_INODE_SIZE || ext2.block_size % super->inode_size != 0)
		return false;

	ext2.groups = DIVIDE_UP(super->blocks - super->first_block, super->blocks_per_group);
	return super->inodes == (uint64_t)ext2.groups * super->inodes_per_group &&
	       super->first_inode >= EXT2_OLD_FIRST_INODE && super->first_inode <= super->inodes;
}

static uint64_t max_file_size(void)
{
	uint64_t fan = ext2.block_size / sizeof(uint32_t);

	if (!(ext2.super.features[EXT2_READ_ONLY_COMPATIBLE] & EXT2_READ_ONLY_LARGE_FILE))
		return INT32_MAX;
	return (EXT2_DIRECT + fan + fan * fan + fan * fan * fan) << ext2.block_shift;
}

static int read_super(void)
{
	struct ext2_super *super = &ext2.super;
	void *sector = kmalloc(SECTOR_SIZE);

	if (!sector)
		return refuse("there is too little memory", "");
	int error = disk_transfer(ext2.disk, DISK_READ, EXT2_SUPER_OFFSET / SECTOR_SIZE, 1, sector);
	memcpy(super, sector, sizeof *super);
	kfree(sector, SECTOR_SIZE);

	if (error)
		return refuse("its superblock cannot be read", "");
	if (super->magic != EXT2_MAGIC)
		return refuse("it holds no ext2 file system", "");
	if (super->revision > REVISION_MAX)
		return refuse("its revision of ext2 is newer than 1", "");
	if (super->revision == 0) {
		super->first_inode = EXT2_OLD_FIRST_INODE;
		super->inode_size = EXT2_OLD_INODE_SIZE;
	}
	return check_features();
}

static int check_geometry(void)
{
	if (ext2.super.log_block_size > LOG_BLOCK_MAX)
		return refuse("its blocks are larger than 4 KiB", "");
	ext2.block_size = EXT2_MIN_BLOCK_SIZE << ext2.super.log_block_size;
	ext2.block_shift = __builtin_ctz(ext2.block_size);
	ext2.max_file_size = max_file_size();

	if (ext2.super.blocks > ext2.disk->sectors / ext2_sectors(1))
		return refuse("it is shorter than the file system on it", "");
	return is_consistent(&ext2.super) ? 0 : refuse("its superblock is damaged", "");
}

/* Checks where each group keeps its tables, and adds up what is free: the totals may be stale. */
static int survey_groups(void)
{
	struct ext2_super *super = &ext2.super;
	uint32_t table = DIVIDE_UP(super->inodes_per_group * super->inode_size, ext2.block_size);

	super->free_blocks = super->free_inodes = 0;
	for (uint32_t number = 0; number < ext2.groups; number++) {
		const struct ext2_group *group = ext2_group(number, BUFFER_READ);
		if (!group || !ext2_is_block(group->inode_table + table - 1))
			return refuse("its group descriptors are damaged", "");
		super->free_blocks += group->free_blocks;
		super->free_inodes += group->free_inodes;
	}
	return 0;
}

/* Until it is unmounted the disk says that it is not clean, so that a crash can be noticed. */
static int write_super(bool mounted)
{
	char *block = buffer_get(ext2.super.first_block, BUFFER_CHANGE);
	if (!block)
		return -EIO;

	struct ext2_super *super = (void *)(block + EXT2_SUPER_OFFSET % ext2.block_size);
	super->free_blocks = ext2.super.free_blocks;
	super->free_inodes = ext2.super.free_inodes;
	super->write_time = clock_date_ns() / NS_PER_SECOND;
	super->state = ext2.super.state & ~(mounted ? EXT2_STATE_CLEAN : 0);
	return buffer_sync();
}

int ext2_mount(struct disk *disk, struct inode **root)
{
	ext2 = (struct ext2_volume){ .disk = disk };
	if (read_super() < 0 || check_geometry() < 0)
		return -EINVAL;
	if (buffer_init() < 0)
		return refuse("there is too little memory", "");
	if (survey_groups() < 0)
		return -EINVAL;
	if (node_get(EXT2_ROOT_INODE, root) < 0 || !inode_is(*root, S_IFDIR))
		return refuse("its root directory is damaged", "");

	if (ext2.super.state != EXT2_STATE_CLEAN)
		log_notice("the file system on %s is not clean: run e2fsck on it", disk->name);
	return write_super(true) < 0 ? refuse("it cannot be written", "") : 0;
}

int ext2_sync(struct inode *inode)
{
	int error = mutex_lock_killable(&names_lock);
	if (error)
		return error;
	error = node_sync(inode == NULL);
	mutex_unlock(&names_lock);

	/* Each step is taken whatever became of the one before, to save all that can be saved. */
	int buffer_error = buffer_sync();
	int flush_error = disk_flush(ext2.disk);
	return error || buffer_error || flush_error ? -EIO : 0;
}

void ext2_unmount(void)
{
	if (ext2_sync(NULL) < 0) {
		log_notice("not everything could be written to the disk %s", ext2.disk->name);
		ext2.super.state |= EXT2_STATE_ERRORS;
	}
	node_drop_all();
	if (write_super(false) == 0)
		disk_flush(ext2.disk);
}

void ext2_usage(struct volume_usage *usage)
{
	*usage = (struct volume_usage){ .magic = EXT2_MAGIC,
					.block_size = ext2.block_size,
					.blocks = ext2.super.blocks,
					.free_blocks = ext2.super.free_blocks,
					.inodes = ext2.super.inodes,
					.free_inodes = ext2.super.free_inodes };
}
