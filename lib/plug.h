/*
 * How whatever is optional reaches the kernel, which never names it. Its PLUG_IN function runs
 * once, first thing at boot, and offers itself at a seam. There is no memory to allocate yet.
 */
#pragma once

#define PLUG_IN(name)                                                                              \
	static void plug_in_##name(void);                                                          \
	static void (*const name##_plug)(void) __attribute__((used, section(".plugs"))) =          \
		plug_in_##name;                                                                    \
	static void plug_in_##name(void)

/* linker.ld gathers them. */
extern void (*const plugs_start[])(void), (*const plugs_end[])(void);
