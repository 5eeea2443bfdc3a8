# The wrapper runs inside other people's images, which may hold no libc, so it is linked statically against musl.
CC := musl-gcc
OUT := ../target/wrapper
LOADER_NAMES := ../../resolver/src/main/resources/dev/secretenv/resolver/layer/loader-names.txt

WARNINGS := -Wall -Wextra -Werror -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wcast-qual -Wundef -Wvla \
	-Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings
CFLAGS := -std=c11 -D_POSIX_C_SOURCE=200809L -Os -fstack-protector-strong -ffunction-sections -fdata-sections
LDFLAGS := -static -s -Wl,--gc-sections,-z,noexecstack,-z,relro,--build-id=none

SOURCES := $(sort $(wildcard *.c))

$(OUT)/exec: $(SOURCES) $(wildcard *.h) $(OUT)/loader-names.h Makefile
	$(CC) $(CFLAGS) $(WARNINGS) -I$(OUT) $(SOURCES) $(LDFLAGS) -o $@

$(OUT)/loader-names.h: $(LOADER_NAMES) Makefile
	mkdir -p $(OUT)
	awk '{ sub(/#.*/, "") } NF { print "\"" $$1 "\"," }' $< >$@

.DELETE_ON_ERROR:
