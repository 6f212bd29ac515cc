/* The kernel's image: loaded at 1 MiB, and linked to run at that place in the direct map. */
OUTPUT_FORMAT(elf32-i386)
ENTRY(boot_entry)

KERNEL_BASE = 0xC0000000; /* as in lib/layout.h */

PHDRS
{
	code PT_LOAD FLAGS(5);
	data PT_LOAD FLAGS(6);
}

SECTIONS
{
	. = KERNEL_BASE + 1M;
	image_start = .;

	.text : AT(1M) {
		KEEP(*(.multiboot))
		*(.text .text.*)
		code_end = .;
	} :code

	/* The table_* sections of lib/table.h follow this by themselves, being read-only. */
	.rodata : {
		*(.rodata .rodata.*)

		. = ALIGN(4);
		fixups_start = .;
		*(.fixups)
		fixups_end = .;

		plugs_start = .;
		KEEP(*(.plugs))
		plugs_end = .;

		/* Filled by a second link. It lies after the code, so that no function moves. */
		symbols_start = .;
		*(.symbols)
		symbols_end = .;
	}

	/* An emulator is slow to store into a page that holds code. */
	.data ALIGN(4K) : { *(.data .data.* .got .got.plt) } :data
	.bss : { *(SORT_BY_ALIGNMENT(.bss*)) *(COMMON) }
	image_end = .;

	/DISCARD/ : { *(.note.* .comment .eh_frame) }
}
