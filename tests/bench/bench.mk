# The programs that run on both Twohand and Linux: our workloads, and Debian's own builds of
# BusyBox, SQLite and Lua, which are fetched on first use.

BENCH := $(BUILD)/bench
DEBIAN := $(BENCH)/debian
BENCH_CC := $(CROSS)gcc -O2 -static $(WARNINGS)

.PHONY: workloads real-programs
workloads: $(addprefix $(BENCH)/,vmload patterns timed linux/init)
real-programs: $(addprefix $(BENCH)/,busybox sqlite lua)

$(BENCH)/patterns: tests/bench/vmload.c
$(addprefix $(BENCH)/,vmload patterns timed linux/init): $(BENCH)/%: tests/bench/%.c
	$(call announce,CC)
	$(call link,$(BENCH_CC) $<)

$(DEBIAN)/fetched: tests/bench/real/fetch
	$(call announce,FETCH)
	$(Q)tests/bench/real/fetch $(DEBIAN) && touch $@

$(BENCH)/busybox: $(DEBIAN)/fetched
	$(Q)cp "$$(find $(DEBIAN) -type f -path '*/bin/busybox')" $@

# Both libraries can load plug-ins, which nothing here does. Unless dlopen is led elsewhere, the
# linker warns that a static program cannot.
$(BENCH)/sqlite: LIBRARY := sqlite3
$(BENCH)/lua: LIBRARY := lua5.4
$(BENCH)/sqlite $(BENCH)/lua: $(BENCH)/%: tests/bench/real/%.c $(DEBIAN)/fetched
	$(call announce,CC)
	$(call link,$(BENCH_CC) -I$(DEBIAN)/usr/include -I$(DEBIAN)/usr/include/i386-linux-gnu $< \
		-L$(DEBIAN)/usr/lib/i386-linux-gnu -l$(LIBRARY) -lm \
		-Xlinker --wrap=dlopen -Xlinker --defsym=__wrap_dlopen=abort -u abort)

.PHONY: bench-sim
bench-sim: $(BUILD)/sim
	@scripts/setup $@
	@$(PYTHON) tests/bench/simulator.py $<
