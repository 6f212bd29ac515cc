/*
 * /proc/PID/pagemap, in Linux's format: eight bytes for each page of the address space, which say
 * in which frame or slot it lies. A program reads those at offset 8 * (address / 4096).
 */
#include "kernel/fs/proc/proc.h"
#include "lib/errno.h"
#include "mm/pagetable.h"
#include "mm/space/region_ops.h"

#define PRESENT    (1ull << 63) /* the frame is in the low bits */
#define SWAPPED    (1ull << 62)
#define SLOT_SHIFT 5 /* Linux has the area below that; our slots run through all areas */

static uint64_t describe(struct space *space, uaddr_t address)
{
	const struct region *region = region_find(space, address);
	const pte_t *entry = pagetable_find(space, address);

	if (region && region->ops)
		return PRESENT | region->ops->frame_at(space, address);
	if (entry && entry_page(*entry))
		return PRESENT | page_frame(entry_page(*entry));
	return entry && entry_slot(*entry) ? SWAPPED | entry_slot(*entry) << SLOT_SHIFT : 0;
}

static int pagemap_read(struct file *file, struct transfer *transfer)
{
	int pid = container_of(file->inode, struct proc_node, inode)->pid;
	uint64_t record = 0;
	int error =
		transfer->offset % sizeof record || transfer->left % sizeof record ? -EINVAL : 0;

	while (!error && transfer->left > 0 &&
	       transfer->offset / sizeof record < USER_END / PAGE_SIZE) {
		const struct process *process = process_find(pid); /* afresh: the copy may sleep */

		if (!process || !process->job.space)
			break;
		record = describe(process->job.space,
				  (uaddr_t)(transfer->offset / sizeof record) * PAGE_SIZE);
		error = transfer_give(transfer, &record, sizeof record);
	}
	return error;
}

static const struct file_ops pagemap_ops = { .read = pagemap_read };
static const struct proc_file pagemap_file = { .name = "pagemap", .ops = &pagemap_ops };
TABLE_ADD(proc_process_files, pagemap_file);
