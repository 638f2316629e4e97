# make install [PREFIX=/usr/local]   builds and installs the libraries, the header and colex.pc
# make check                         runs the examples and the tests under AddressSanitizer
# make header                        writes include/colex.h again, after a change to src/

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
PROFILE ?= release
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),../../target))
BUILT := $(TARGET)/$(if $(filter dev test,$(PROFILE)),debug,$(PROFILE))
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
SHARED := libcolex.$(if $(filter Darwin,$(shell uname)),dylib,so)

.PHONY: libraries header install check

libraries:
	cargo build --package colex-c --profile $(PROFILE) --target-dir $(TARGET)

header:
	cargo run --package colex-c --example write_header --target-dir $(TARGET)

install: libraries
	install -d $(DESTDIR)$(PREFIX)/include $(DESTDIR)$(LIBDIR)/pkgconfig
	install -m 644 include/colex.h $(DESTDIR)$(PREFIX)/include
	install -m 644 $(BUILT)/libcolex.a $(BUILT)/$(SHARED) $(DESTDIR)$(LIBDIR)
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@VERSION@|$(VERSION)|' \
	  colex.pc.in >$(DESTDIR)$(LIBDIR)/pkgconfig/colex.pc

STAGE := $(TARGET)/c-check
STRICT := -Wall -Wextra -Wpedantic -Werror -g -fsanitize=address,undefined -fno-sanitize-recover=all
RELEASED := $(patsubst tests/released/api_%.c,%,$(wildcard tests/released/api_*.c))
FLAGS = $$(PKG_CONFIG_PATH=$(STAGE)/lib/pkgconfig pkg-config $(1) colex)

# The examples use the shared library, and the test the static one. Each released program is compiled
# twice: with its own header, as a program that was built then, and with the current one.
check:
	$(MAKE) install PREFIX=$(STAGE)
	$(CC) -std=c99 $(STRICT) examples/rivers.c $(call FLAGS,--cflags --libs) -o $(STAGE)/rivers
	$(CXX) -std=c++17 $(STRICT) examples/suggest.cpp $(call FLAGS,--cflags --libs) -o $(STAGE)/suggest
	$(CC) -std=c11 $(STRICT) tests/api.c $(STAGE)/lib/libcolex.a -Wl,--as-needed \
	  $(call FLAGS,--static --cflags --libs) -o $(STAGE)/api
	cd $(STAGE) && ./api
	cd $(STAGE) && LD_LIBRARY_PATH=lib ./rivers >rivers.txt && grep -x 'Rhone 814' rivers.txt
	cd $(STAGE) && LD_LIBRARY_PATH=lib ./suggest rivers.colex danbue >suggest.txt && grep -x 'Danube 1' suggest.txt
	$(MAKE) $(RELEASED:%=check-released-%)

check-released-%:
	$(CC) -std=c11 $(STRICT) tests/released/api_$*.c -Itests/released/include_$* $(call FLAGS,--libs) \
	  -o $(STAGE)/api_$*_then
	$(CC) -std=c11 $(STRICT) tests/released/api_$*.c $(call FLAGS,--cflags --libs) -o $(STAGE)/api_$*_now
	cd $(STAGE) && LD_LIBRARY_PATH=lib ./api_$*_then && LD_LIBRARY_PATH=lib ./api_$*_now
