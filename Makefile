# Builds Twohand. Every source file is found by wildcard, and all output goes to build/.
#
#   make         the kernel, the user programs, the root image and the simulator
#   make demo    thrash, with load control off and then on
#   make run     a shell on the booted kernel        (make run ARGS='--mem 8M')
#   make debug   the same under gdb
#   make test    the whole test suite                (make test ARGS='-k swap')
#   make test-core   the same, in a copy of the tree without extras/
#   make lint    formatters and linters
#   make bench   Twohand against Linux
#   make soak    the long stress run
#   make planted-bugs   whether the tests notice classic bugs
#   make install, uninstall                          (make install PREFIX=~/.local)
#   make deb     a Debian package
#   make iso     a CD and two disks for another virtual machine

BUILD := build
CROSS ?= i686-linux-gnu-
PYTHON ?= /usr/bin/python3
PREFIX ?= /usr/local
TWOHAND := scripts/twohand

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDEXPANSION:
.PHONY: all kernel debug-kernel programs image sim demo run debug bench soak test planted-bugs lint clean
.PHONY: install uninstall deb iso test-core

# `make V=1` shows whole commands.
Q := $(if $(V),,@)
announce = @mkdir -p $(@D) $(if $(V),,&& printf '  %-6s%s\n' $(1) $@)

find = $(sort $(shell find $(1) -name '$(2)' -not -name '.*' 2>/dev/null))
# A folder changes when a file leaves it, so depending on it relinks after a deletion.
folders = $(sort $(dir $(1)))

# A newer compiler's new warning must not stop a student's build: only CI makes it an error.
WARNINGS := -Wall -Wextra -Wno-unused-parameter $(if $(CI),-Werror)
COMMON_FLAGS := -std=gnu11 -g -I. -idirafter $(BUILD)/include $(WARNINGS)
# The symbols name sources from the top of the tree, so gdb finds them wherever it is installed.
compile = $(Q)$(1) -fdebug-prefix-map="$$PWD"=. -MMD -MP -c $< -o $@
# Links under another name first, so that a machine starting meanwhile never sees half a file.
link = $(Q)$(1) -o $@.new && mv $@.new $@

all: kernel image sim
kernel: $(BUILD)/kernel.elf $(BUILD)/core/kernel.elf
debug-kernel: $(BUILD)/debug/kernel.elf $(BUILD)/core/debug/kernel.elf
image: $(BUILD)/root.img
sim: $(BUILD)/sim

# A policy that was written for release 1.0.0 may include lib/ by the name that it had then.
OLD_LIB := $(BUILD)/include/kernel/lib
$(OLD_LIB):
	$(Q)mkdir -p $(@D) && ln -sfn ../../../lib $@

# ---- The kernel: for speed and for stepping in gdb, each with extras/ and without -----------------

CORE_SOURCES := $(call find,boot kernel mm drivers lib,*.[cS])
KERNEL_SOURCES := $(CORE_SOURCES) $(sort $(wildcard extras/*/*.[cS]))
KERNELS := $(addsuffix kernel.elf,$(BUILD)/ $(BUILD)/debug/ $(BUILD)/core/ $(BUILD)/core/debug/)
KERNEL_OBJECTS := $(KERNEL_SOURCES:%=$(BUILD)/obj/kernel/%.o)
DEBUG_OBJECTS := $(KERNEL_SOURCES:%=$(BUILD)/obj/debug/%.o)
KERNEL_FLAGS := $(COMMON_FLAGS) -ffreestanding -fno-pie -fno-stack-protector \
	-fno-omit-frame-pointer -fno-strict-aliasing -fno-asynchronous-unwind-tables \
	-fcf-protection=none -mgeneral-regs-only -mpreferred-stack-boundary=2
KERNEL_LINK := $(CROSS)gcc -nostdlib -static -no-pie -T linker.ld \
	-Wl,--build-id=none,-z,noexecstack

$(KERNEL_OBJECTS): $(BUILD)/obj/kernel/%.o: % Makefile | $(OLD_LIB)
	$(call announce,CC)
	$(call compile,$(CROSS)gcc $(KERNEL_FLAGS) -O2)

$(DEBUG_OBJECTS): $(BUILD)/obj/debug/%.o: % Makefile | $(OLD_LIB)
	$(call announce,CC)
	$(call compile,$(CROSS)gcc $(KERNEL_FLAGS) -O0 -g3 -DSTEPPING)

# Linked twice: the second time with the names of the functions, for a panic's backtrace.
$(BUILD)/kernel.elf: $(KERNEL_OBJECTS)
$(BUILD)/debug/kernel.elf: $(DEBUG_OBJECTS)
$(BUILD)/core/kernel.elf: $(CORE_SOURCES:%=$(BUILD)/obj/kernel/%.o)
$(BUILD)/core/debug/kernel.elf: $(CORE_SOURCES:%=$(BUILD)/obj/debug/%.o)
$(KERNELS): linker.ld $(call folders,$(KERNEL_SOURCES)) $(or $(wildcard extras),.)
	$(call announce,LINK)
	$(Q)$(KERNEL_LINK) $(filter %.o,$^) -lgcc -o $@.new
	$(Q)$(CROSS)nm -n $@.new | scripts/mksymbols > $(@D)/symbols.s
	$(call link,$(KERNEL_LINK) $(filter %.o,$^) $(@D)/symbols.s -lgcc)

# ---- User programs: user/NAME.c or user/NAME/*.c becomes /bin/NAME; all may use user/lib/ --------

# So does extras/*/bin/NAME.c.
EXTRA_PROGRAMS := $(sort $(wildcard extras/*/bin/*.c))
USER_SOURCES := $(call find,user,*.c) $(EXTRA_PROGRAMS)
USER_OBJECTS := $(USER_SOURCES:%=$(BUILD)/obj/%.o)
USER_LIBRARY := $(BUILD)/obj/user/lib.a
USER_NAMES := $(foreach source,$(call find,user,*.c),$(basename $(word 2,$(subst /, ,$(source))))) \
	$(basename $(notdir $(EXTRA_PROGRAMS)))
PROGRAMS := $(addprefix $(BUILD)/bin/,$(filter-out lib,$(sort $(USER_NAMES))))
USER_FLAGS := $(COMMON_FLAGS) -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -O1 -fno-pie \
	-fno-omit-frame-pointer
USER_LINK_FLAGS := -static -Wl,--gc-sections
objects_of = $(filter $(BUILD)/obj/user/$(1).c.o $(BUILD)/obj/user/$(1)/% %/bin/$(1).c.o,\
	$(USER_OBJECTS))

$(BUILD)/bin/dynamic: USER_LINK_FLAGS := -Wl,--as-needed

programs: $(PROGRAMS)

$(USER_OBJECTS): $(BUILD)/obj/%.o: % Makefile
	$(call announce,CC)
	$(call compile,$(CROSS)gcc $(USER_FLAGS))

$(USER_LIBRARY): $(call objects_of,lib)
	$(call announce,AR)
	$(Q)rm -f $@ && $(CROSS)ar rcs $@ $^

$(PROGRAMS): $(BUILD)/bin/%: $$(call objects_of,$$*) $(USER_LIBRARY)
	$(call announce,LINK)
	$(call link,$(CROSS)gcc -no-pie $(USER_LINK_FLAGS) $^ -lm)

# ---- The root file system: a tree, and the ext2 image of it that every run copies ----------------

SHARED_LIBRARIES := ld-linux.so.2 libc.so.6 libm.so.6
# Each word in user/NAME/links is another name for /bin/NAME.
LINK_LISTS := $(wildcard user/*/links)
ROOT := $(BUILD)/root

# The image's programs have no symbols: gdb reads those from build/bin.
$(BUILD)/root.img: $(PROGRAMS) $(LINK_LISTS) $(call folders,$(USER_SOURCES)) scripts/mkroot \
		$(wildcard extras)
	$(call announce,EXT2)
	$(Q)rm -rf $(ROOT) && mkdir -p $(addprefix $(ROOT)/,bin dev etc lib proc tmp)
	$(Q)cp $(PROGRAMS) $(ROOT)/bin && $(CROSS)strip $(ROOT)/bin/*
	$(Q)$(foreach list,$(LINK_LISTS),$(foreach name,$(file <$(list)), \
		ln -s $(word 2,$(subst /, ,$(list))) $(ROOT)/bin/$(name) &&)) true
	$(Q)cp $(foreach name,$(SHARED_LIBRARIES),$$($(CROSS)gcc -print-file-name=$(name))) $(ROOT)/lib
	$(Q)echo "Twohand image 1, programs $$(cat $(PROGRAMS) $(LINK_LISTS) | cksum)" >$(ROOT)/etc/twohand
	$(Q)scripts/mkroot $(ROOT) $@

# ---- The simulator: the kernel's own policy files, compiled for this computer --------------------

SIM_SOURCES := $(filter-out mm/policy/load% mm/policy/victim/%,$(call find,scripts/sim mm/policy,*.c)) \
	lib/event.c lib/format.c lib/setting.c mm/alloc/buddy.c mm/alloc/lazy_buddy.c
SIM_OBJECTS := $(SIM_SOURCES:%=$(BUILD)/obj/host/%.o)
SIM_FLAGS := $(COMMON_FLAGS) -O2

$(SIM_OBJECTS): $(BUILD)/obj/host/%.o: % Makefile | $(OLD_LIB)
	$(call announce,CC)
	$(call compile,$(CC) $(SIM_FLAGS))

$(BUILD)/sim: $(SIM_OBJECTS) $(call folders,$(SIM_SOURCES))
	$(call announce,LINK)
	$(call link,$(CC) $(SIM_OBJECTS) -lm)

-include $(patsubst %.o,%.d,$(KERNEL_OBJECTS) $(DEBUG_OBJECTS) $(USER_OBJECTS) $(SIM_OBJECTS))

include tests/bench/bench.mk

# ---- Short calls. Each installs what it lacks; twohand then builds what is out of date -----------

demo run debug bench soak:
	@scripts/setup $@
	@$(TWOHAND) $@ $(ARGS)

iso:
	@scripts/setup $@
	@rm -rf $(BUILD)/iso
	@$(TWOHAND) $@ $(BUILD)/iso $(ARGS)

# Passed in the environment, a path may hold spaces and quotes.
export PREFIX DESTDIR
install deb:
	@scripts/setup $@
	@scripts/package $@

uninstall:
	@scripts/package $@

test:
	@scripts/setup test
	@$(TWOHAND) build
	@$(PYTHON) -m pytest -n 2 --dist loadgroup $(ARGS)

test-core:
	@scripts/setup test
	@$(PYTHON) tests/without_extras.py $(ARGS)

planted-bugs:
	@scripts/setup test
	@$(PYTHON) tests/planted_bugs.py $(ARGS)

lint: | $(OLD_LIB)
	@scripts/setup lint
	@KERNEL_FLAGS='$(KERNEL_FLAGS)' USER_FLAGS='$(USER_FLAGS)' SIM_FLAGS='$(SIM_FLAGS)' \
		PYTHON='$(PYTHON)' scripts/lint $(FILES)

clean:
	rm -rf $(BUILD)
