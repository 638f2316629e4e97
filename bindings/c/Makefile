# make install [PREFIX=/usr/local]   builds and installs the libraries, the header and colex.pc
# make check                         runs the examples and the tests under AddressSanitizer
# make header                        writes include/colex.h again, after a change to src/

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
PROFILE ?= release
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),../../target))
BUILT := $(TARGET)/$(if $(filter dev test,$(PROFILE)),debug,$(PROFILE))
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
# A program that is linked with one release runs with every later one, so this number stays.
ABI := 0
ifeq ($(shell uname),Darwin)
SHARED := libcolex.dylib
VERSIONED := libcolex.$(ABI).dylib
NAMING := -Wl,-install_name,@rpath/$(VERSIONED)
else
SHARED := libcolex.so
VERSIONED := libcolex.so.$(ABI)
NAMING := -Wl,-soname,$(VERSIONED)
endif
# The compiler lists here what the static library needs of the system.
SYSTEM_LIBS := $(BUILT)/libcolex.system-libs

.PHONY: libraries header install check

libraries:
	cargo rustc --package colex-c --lib --profile $(PROFILE) --target-dir $(TARGET) -- \
	  -C link-arg=$(NAMING) --print native-static-libs=$(SYSTEM_LIBS)
	ln -sf $(SHARED) $(BUILT)/$(VERSIONED)

header:
	cargo run --package colex-c --example write_header --target-dir $(TARGET)

# A C compiler adds the libgcc that suits the link, and `cc -static` cannot use the shared one.
install: libraries
	install -d $(DESTDIR)$(PREFIX)/include $(DESTDIR)$(LIBDIR)/pkgconfig
	install -m 644 include/colex.h $(DESTDIR)$(PREFIX)/include
	install -m 644 $(BUILT)/libcolex.a $(DESTDIR)$(LIBDIR)
	install -m 755 $(BUILT)/$(SHARED) $(DESTDIR)$(LIBDIR)/$(VERSIONED)
	ln -sf $(VERSIONED) $(DESTDIR)$(LIBDIR)/$(SHARED)
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@VERSION@|$(VERSION)|' \
	  -e "s|@SYSTEM_LIBS@|$$(sed 's/-lgcc_s *//g' $(SYSTEM_LIBS))|" colex.pc.in >$(DESTDIR)$(LIBDIR)/pkgconfig/colex.pc

STAGE := $(TARGET)/c-check
STRICT := -Wall -Wextra -Wpedantic -Werror -g -fsanitize=address,undefined -fno-sanitize-recover=all \
  -Wl,-rpath,$(STAGE)/lib
RELEASED := $(patsubst tests/released/api_%.c,%,$(wildcard tests/released/api_*.c))
FLAGS = $$(PKG_CONFIG_PATH=$(STAGE)/lib/pkgconfig pkg-config $(1) colex)

# The examples use the shared library, and the test the static one. Each released program is compiled
# twice: with its own header, as a program that was built then, and with the current one.
check:
	$(MAKE) install PREFIX=$(STAGE)
	$(CC) -std=c99 $(STRICT) examples/rivers.c $(call FLAGS,--cflags --libs) -o $(STAGE)/rivers
	$(CXX) -std=c++17 $(STRICT) examples/suggest.cpp $(call FLAGS,--cflags --libs) -o $(STAGE)/suggest
	$(CC) -std=c11 $(STRICT) -DVERSION='"$(VERSION)"' tests/api.c $(STAGE)/lib/libcolex.a \
	  $$(echo $(call FLAGS,--static --cflags --libs) | sed 's/-lcolex//') -o $(STAGE)/api
	cd $(STAGE) && ./api
	grep -qa $(VERSIONED) $(STAGE)/rivers
	cd $(STAGE) && ./rivers >rivers.txt && grep -x 'Rhone 814' rivers.txt
	cd $(STAGE) && ./suggest rivers.colex danbue >suggest.txt && grep -x 'Danube 1' suggest.txt
	sed -n '/^```c$$/,/^```$$/{/```/!p;}' ../../README.md >$(STAGE)/readme.c
	$(CC) -std=c99 $(STRICT) $(STAGE)/readme.c $(call FLAGS,--cflags --libs) -o $(STAGE)/readme
	cd $(STAGE) && cp rivers.colex words.colex && ./readme >readme.txt && grep -x Rhine readme.txt
	$(MAKE) $(RELEASED:%=check-released-%)

check-released-%:
	$(CC) -std=c11 $(STRICT) tests/released/api_$*.c -Itests/released/include_$* $(call FLAGS,--libs) \
	  -o $(STAGE)/api_$*_then
	$(CC) -std=c11 $(STRICT) tests/released/api_$*.c $(call FLAGS,--cflags --libs) -o $(STAGE)/api_$*_now
	cd $(STAGE) && ./api_$*_then && ./api_$*_now
