/*
 * ext2 as it lies on the disk, after Poirier's "The Second Extended File System: Internal Layout".
 * Numbers are little-endian, like the CPU's. The disk is a row of block groups:
 *
 *	| superblock | group descriptors | block bitmap | inode bitmap | inode table | data ...
 *	 '---- only the first copy is kept current ----'
 */
#pragma once

#include "lib/types.h"

#define EXT2_SUPER_OFFSET   1024
#define EXT2_MAGIC          0xEF53
#define EXT2_MIN_BLOCK_SIZE 1024u
#define EXT2_ROOT_INODE     2

/* Revision 0 has no features, and fixes these. */
#define EXT2_OLD_FIRST_INODE 11
#define EXT2_OLD_INODE_SIZE  128

#define EXT2_STATE_CLEAN  1
#define EXT2_STATE_ERRORS 2

enum ext2_feature_set {
	EXT2_COMPATIBLE,
	EXT2_INCOMPATIBLE,
	EXT2_READ_ONLY_COMPATIBLE,
	EXT2_FEATURE_SETS
};

#define EXT2_COMPATIBLE_EXT_ATTR     0x08
#define EXT2_COMPATIBLE_RESIZE_INODE 0x10
#define EXT2_COMPATIBLE_DIR_INDEX    0x20
#define EXT2_INCOMPATIBLE_FILETYPE   0x02
#define EXT2_READ_ONLY_SPARSE_SUPER  0x01
#define EXT2_READ_ONLY_LARGE_FILE    0x02

struct ext2_super {
	uint32_t inodes, blocks, reserved_blocks, free_blocks, free_inodes;
	uint32_t first_block;                      /* of group 0; it holds the superblock */
	uint32_t log_block_size, log_cluster_size; /* 0 is 1 KiB */
	uint32_t blocks_per_group, clusters_per_group, inodes_per_group;
	uint32_t mount_time, write_time;
	uint16_t mounts, max_mounts, magic, state, on_error, minor_revision;
	uint32_t check_time, check_interval, creator, revision;
	uint16_t reserved_user, reserved_group;
	uint32_t first_inode; /* that is not reserved */
	uint16_t inode_size, group;
	uint32_t features[EXT2_FEATURE_SETS];
};

struct ext2_group {
	uint32_t block_bitmap, inode_bitmap, inode_table;
	uint16_t free_blocks, free_inodes, directories;
	uint16_t unused[7];
};

/* An inode points at 12 blocks, then at trees of pointers that are one, two and three deep. */
#define EXT2_DIRECT   12
#define EXT2_DEPTH    3
#define EXT2_POINTERS (EXT2_DIRECT + EXT2_DEPTH)

#define EXT2_LINKS_MAX    32000
#define EXT2_FLAG_INDEXED 0x1000 /* a directory with a hash tree, hidden in empty entries */

struct ext2_inode {
	uint16_t mode, user;
	uint32_t size;
	int32_t access_time, change_time, modify_time, delete_time;
	uint16_t group, links;
	uint32_t sectors, flags, version;
	uint32_t pointers[EXT2_POINTERS]; /* or a short symbolic link, or a device's number */
	uint32_t generation, attribute_block, size_high, fragment, fragment_size;
	uint16_t user_high, group_high;
	uint32_t unused;
};

/* Entries fill each block of a directory exactly. */
struct ext2_entry {
	uint32_t inode;  /* 0 if the entry is empty */
	uint16_t length; /* to the next entry */
	uint8_t name_length;
	uint8_t type;
	char name[];
};

#define EXT2_ENTRY_ALIGNMENT 4

/* The head of a block of extended attributes, which inodes may share. */
#define EXT2_ATTRIBUTES_MAGIC 0xEA020000
struct ext2_attributes {
	uint32_t magic, references;
};

_Static_assert(sizeof(struct ext2_group) == 32, "a group descriptor's size");
_Static_assert(sizeof(struct ext2_inode) == EXT2_OLD_INODE_SIZE, "an inode's size");
