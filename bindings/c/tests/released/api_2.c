// A program written against the release of encoding 2, which uses every function, constant and member
// of its header.
//
// It stands for the programs that users have, so it never changes. With the header in include_2/ it is
// a program that was compiled then, and with the current header one that is compiled again.

#undef NDEBUG
#include <assert.h>
#include <colex.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A compiled program has the numbers, layouts and signatures below built in. Not every change to them
// would show in an answer, so the compiler checks them too.

#define HOLDS(condition) _Static_assert(condition, #condition)

HOLDS(COLEX_PRESET_SMALL == 1 && COLEX_PRESET_FAST == 2 && COLEX_NO_IDS == 256);
HOLDS(COLEX_DUPLICATES_FIRST == 16 && COLEX_DUPLICATES_LAST == 32);
HOLDS(COLEX_DUPLICATES_SUM == 64 && COLEX_DUPLICATES_ALL == 128);
HOLDS(COLEX_NO_CHECKSUMS == 1);
HOLDS(COLEX_BY_KEY == 0 && COLEX_BY_VALUE == 1 && COLEX_BY_DISTANCE == 2);
HOLDS(COLEX_IGNORE_CASE == 1 && COLEX_IGNORE_ACCENTS == 2 && COLEX_NO_SWAPS == 4);
HOLDS(COLEX_EQUALS == 0 && COLEX_STARTS_WITH == 1 && COLEX_ENDS_WITH == 2 && COLEX_CONTAINS == 3);
HOLDS(COLEX_PREFIX_OF == 4 && COLEX_SUFFIX_OF == 5 && COLEX_GLOB == 6 && COLEX_REGEX == 7);
HOLDS(COLEX_NEAR == 8 && COLEX_STARTS_NEAR == 9 && COLEX_AFTER == 10);
HOLDS(COLEX_KIND_SET == 0 && COLEX_KIND_U64 == 1 && COLEX_KIND_I64 == 2 && COLEX_KIND_F64 == 3);
HOLDS(COLEX_KIND_BYTES == 4 && COLEX_KIND_TEXT == 5);
HOLDS(COLEX_OK == 0 && COLEX_NOT_FOUND == 1 && COLEX_NULL_POINTER == -1 && COLEX_INVALID == -2);
HOLDS(COLEX_IO == -3 && COLEX_DAMAGED == -4 && COLEX_UNSUPPORTED == -5 && COLEX_WRONG_KIND == -6);
HOLDS(COLEX_BUFFER_TOO_SMALL == -7 && COLEX_OUT_OF_MEMORY == -8 && COLEX_INTERNAL == -9);

struct released_value {
  uint64_t u64;
  int64_t i64;
  double f64;
  const void *bytes;
  size_t len;
};

struct released_entry {
  const char *key;
  size_t key_len;
  uint32_t distance;
  struct released_value value;
};

#define HAS_TYPE(expression, ...) _Generic(expression, __VA_ARGS__: 1, default: 0)
#define MEMBER(name, member, type)                                                             \
  HOLDS(offsetof(struct colex_##name, member) == offsetof(struct released_##name, member) && \
        HAS_TYPE(((colex_##name *)0)->member, type))

HOLDS(sizeof(colex_value) == sizeof(struct released_value));
MEMBER(value, u64, uint64_t);
MEMBER(value, i64, int64_t);
MEMBER(value, f64, double);
MEMBER(value, bytes, const void *);
MEMBER(value, len, size_t);
HOLDS(sizeof(colex_entry) == sizeof(struct released_entry));
MEMBER(entry, key, const char *);
MEMBER(entry, key_len, size_t);
MEMBER(entry, distance, uint32_t);
MEMBER(entry, value, colex_value);

#define TAKES(function, ...) HOLDS(HAS_TYPE(&function, enum colex_status (*)(__VA_ARGS__)))
#define FREES(function, handle) HOLDS(HAS_TYPE(&function, void (*)(struct handle *)))
#define BYTES const void *, size_t

TAKES(colex_builder_new, uint32_t, uint32_t, colex_builder **);
TAKES(colex_builder_new_file, uint32_t, uint32_t, const char *, uint64_t, colex_builder **);
TAKES(colex_builder_add_key, colex_builder *, BYTES);
TAKES(colex_builder_add_entry, colex_builder *, BYTES, const colex_value *);
TAKES(colex_builder_finish, colex_builder *, colex_dictionary **);
TAKES(colex_open, const char *, uint32_t, colex_dictionary **);
TAKES(colex_open_bytes, BYTES, uint32_t, colex_dictionary **);
TAKES(colex_unpack, const colex_dictionary *, colex_dictionary **);
TAKES(colex_save, const colex_dictionary *, const char *);
TAKES(colex_bytes, const colex_dictionary *, const void **, size_t *);
TAKES(colex_verify, const colex_dictionary *);
TAKES(colex_kind, const colex_dictionary *, uint32_t *);
TAKES(colex_len, const colex_dictionary *, uint64_t *);
TAKES(colex_contains, const colex_dictionary *, BYTES);
TAKES(colex_get, const colex_dictionary *, BYTES, colex_value *);
TAKES(colex_get_text, const colex_dictionary *, BYTES, void *, size_t, size_t *);
TAKES(colex_id, const colex_dictionary *, BYTES, uint64_t *);
TAKES(colex_key, const colex_dictionary *, uint64_t, void *, size_t, size_t *);
TAKES(colex_find, const colex_dictionary *, const colex_query *, uint32_t, colex_iterator **);
TAKES(colex_list, const colex_dictionary *, BYTES, uint32_t, colex_iterator **);
TAKES(colex_search, const colex_dictionary *, BYTES, uint32_t, colex_iterator **);
TAKES(colex_suggest, const colex_dictionary *, BYTES, uint32_t, uint32_t, colex_iterator **);
TAKES(colex_next, colex_iterator *, colex_entry *);
TAKES(colex_query_new, uint32_t, colex_query **);
TAKES(colex_query_add, colex_query *, uint32_t, BYTES, uint32_t);
FREES(colex_builder_free, colex_builder);
FREES(colex_dictionary_free, colex_dictionary);
FREES(colex_iterator_free, colex_iterator);
FREES(colex_query_free, colex_query);
HOLDS(HAS_TYPE(&colex_last_error, const char *(*)(void)));

#define TEXT(text) text, strlen(text)
#define OK(call) assert((call) == COLEX_OK)
#define FAILS(call, status) assert((call) == (status) && strlen(colex_last_error()) > 0)

static colex_dictionary *finish(colex_builder *builder, uint32_t expected_kind) {
  colex_dictionary *dictionary;
  uint32_t kind;
  OK(colex_builder_finish(builder, &dictionary));
  colex_builder_free(builder);
  OK(colex_verify(dictionary));
  OK(colex_kind(dictionary, &kind));
  assert(kind == expected_kind);
  return dictionary;
}

static void add_number(colex_builder *builder, const char *key, uint64_t number) {
  OK(colex_builder_add_entry(builder, TEXT(key), &(colex_value){.u64 = number}));
}

// Asserts what the iterator gives, and frees it. Each entry is written as its key, then a colon and its
// distance unless that is 0, and then a space.
static void gives(colex_iterator *iterator, const char *expected) {
  char found[200] = "";
  colex_entry entry;
  colex_status status;
  while ((status = colex_next(iterator, &entry)) == COLEX_OK) {
    assert(strlen(entry.key) == entry.key_len && strlen(found) + entry.key_len + 20 < sizeof found);
    strcat(found, entry.key);
    if (entry.distance > 0) snprintf(found + strlen(found), 16, ":%u", (unsigned)entry.distance);
    strcat(found, " ");
  }
  assert(status == COLEX_NOT_FOUND && colex_next(iterator, &entry) == COLEX_NOT_FOUND);
  colex_iterator_free(iterator);
  if (strcmp(found, expected) != 0) {
    fprintf(stderr, "expected \"%s\", found \"%s\"\n", expected, found);
    abort();
  }
}

static colex_iterator *find(const colex_dictionary *dictionary, uint32_t options, uint32_t condition,
                            const char *text, uint32_t order) {
  colex_query *query;
  colex_iterator *iterator;
  OK(colex_query_new(options, &query));
  OK(colex_query_add(query, condition, TEXT(text), 1));
  OK(colex_find(dictionary, query, order, &iterator));
  colex_query_free(query);
  return iterator;
}

#define RHONE "Rh\303\264ne"

static void queries(void) {
  colex_builder *builder;
  OK(colex_builder_new(COLEX_KIND_U64, 0, &builder));
  add_number(builder, "string", 7);
  add_number(builder, "river", 9);
  add_number(builder, "rival", 4);
  add_number(builder, "ring", 4);
  add_number(builder, "ri", 1);
  add_number(builder, RHONE, 8);
  colex_dictionary *words = finish(builder, COLEX_KIND_U64);

  gives(find(words, 0, COLEX_EQUALS, "ri", COLEX_BY_KEY), "ri ");
  gives(find(words, 0, COLEX_STARTS_WITH, "rin", COLEX_BY_KEY), "ring ");
  gives(find(words, 0, COLEX_ENDS_WITH, "r", COLEX_BY_KEY), "river ");
  gives(find(words, 0, COLEX_CONTAINS, "ri", COLEX_BY_VALUE), "river string ring rival ri ");
  gives(find(words, 0, COLEX_PREFIX_OF, "rivers", COLEX_BY_DISTANCE), "river:1 ri:4 ");
  gives(find(words, 0, COLEX_SUFFIX_OF, "hamstring", COLEX_BY_KEY), "ring:5 string:3 ");
  gives(find(words, 0, COLEX_GLOB, "ri?[a-e]*", COLEX_BY_KEY), "rival river ");
  gives(find(words, 0, COLEX_REGEX, "^r.*[gl]$", COLEX_BY_KEY), "ring rival ");
  gives(find(words, 0, COLEX_NEAR, "rievr", COLEX_BY_KEY), "river:1 ");
  gives(find(words, COLEX_NO_SWAPS, COLEX_NEAR, "rievr", COLEX_BY_KEY), "");
  gives(find(words, 0, COLEX_STARTS_NEAR, "rin", COLEX_BY_DISTANCE), "ring river:1 rival:1 ri:1 ");
  gives(find(words, 0, COLEX_AFTER, "rival", COLEX_BY_KEY), "river string ");
  gives(find(words, COLEX_IGNORE_CASE, COLEX_EQUALS, "RING", COLEX_BY_KEY), "ring ");
  gives(find(words, COLEX_IGNORE_ACCENTS, COLEX_EQUALS, "Rhone", COLEX_BY_KEY), RHONE " ");

  colex_query *query;
  colex_iterator *iterator;
  OK(colex_query_new(0, &query));
  OK(colex_query_add(query, COLEX_CONTAINS, TEXT("in"), 0));
  OK(colex_query_add(query, COLEX_STARTS_WITH, TEXT("s"), 0));
  OK(colex_find(words, query, COLEX_BY_KEY, &iterator));
  gives(iterator, "string ");
  colex_query_free(query);

  OK(colex_list(words, TEXT("rho"), COLEX_IGNORE_CASE | COLEX_IGNORE_ACCENTS, &iterator));
  gives(iterator, RHONE " ");
  OK(colex_search(words, TEXT("ing"), 0, &iterator));
  gives(iterator, "ring string ");
  // An iterator keeps its dictionary alive.
  OK(colex_suggest(words, TEXT("rivar"), 3, 0, &iterator));
  colex_dictionary_free(words);
  gives(iterator, "river:1 rival:1 ring:3 ri:3 ");
}

// Asserts that the dictionary has the numbers from 000 to 299, and frees it.
static void has_the_numbers(colex_dictionary *numbers) {
  uint64_t count, id;
  char key[3];
  size_t len;
  OK(colex_len(numbers, &count));
  OK(colex_contains(numbers, TEXT("299")));
  OK(colex_id(numbers, TEXT("123"), &id));
  OK(colex_key(numbers, 77, key, sizeof key, &len));
  assert(count == 300 && id == 123 && len == 3 && !memcmp(key, "077", 3));
  assert(colex_contains(numbers, TEXT("12")) == COLEX_NOT_FOUND);
  assert(colex_id(numbers, TEXT("12"), &id) == COLEX_NOT_FOUND);
  assert(colex_key(numbers, 300, key, sizeof key, &len) == COLEX_NOT_FOUND);
  len = 0;
  FAILS(colex_key(numbers, 0, key, 2, &len), COLEX_BUFFER_TOO_SMALL);
  assert(len == 3);
  colex_dictionary_free(numbers);
}

static void files_and_bytes(uint32_t preset, uint64_t memory) {
  colex_builder *builder;
  OK(colex_builder_new_file(COLEX_KIND_SET, preset, "released.colex", memory, &builder));
  for (int number = 299; number >= 0; number--) {
    char key[16];
    snprintf(key, sizeof key, "%03d", number);
    OK(colex_builder_add_key(builder, TEXT(key)));
  }
  colex_dictionary *built = finish(builder, COLEX_KIND_SET), *other;
  OK(colex_open("released.colex", 0, &other));
  has_the_numbers(other);
  OK(colex_save(built, "released-copy.colex"));
  OK(colex_open("released-copy.colex", COLEX_NO_CHECKSUMS, &other));
  has_the_numbers(other);
  OK(colex_unpack(built, &other));
  has_the_numbers(other);

  // The copy is at an odd address.
  const void *bytes;
  size_t len;
  OK(colex_bytes(built, &bytes, &len));
  char *copy = malloc(len + 1);
  memcpy(copy + 1, bytes, len);
  has_the_numbers(built);
  OK(colex_open_bytes(copy + 1, len, 0, &other));
  has_the_numbers(other);
  FAILS(colex_open_bytes(copy + 1, len / 2, 0, &other), COLEX_DAMAGED);
  assert(other == NULL);
  free(copy);
  assert(remove("released.colex") == 0 && remove("released-copy.colex") == 0);
}

// Asserts that a map of `kind` gives the value back, from a lookup and from an iterator.
static void keeps_a_value(uint32_t kind, colex_value given) {
  colex_builder *builder;
  OK(colex_builder_new(kind, 0, &builder));
  OK(colex_builder_add_entry(builder, "a\0b", 3, &given));
  colex_dictionary *map = finish(builder, kind);

  colex_iterator *iterator;
  colex_entry entry;
  OK(colex_list(map, TEXT(""), 0, &iterator));
  OK(colex_next(iterator, &entry));
  assert(entry.key_len == 3 && !memcmp(entry.key, "a\0b", 4) && entry.distance == 0);
  colex_value found[2] = {entry.value, entry.value};
  if (kind != COLEX_KIND_TEXT) {
    assert(colex_get(map, TEXT("a"), &found[1]) == COLEX_NOT_FOUND);
    memset(&found[1], 0, sizeof found[1]);
    OK(colex_get(map, "a\0b", 3, &found[1]));
  }
  for (const colex_value *value = found; value < found + 2; value++) {
    if (kind == COLEX_KIND_U64) assert(value->u64 == given.u64);
    else if (kind == COLEX_KIND_I64) assert(value->i64 == given.i64);
    else if (kind == COLEX_KIND_F64) assert(value->f64 == given.f64);
    else assert(value->len == given.len && !memcmp(value->bytes, given.bytes, given.len));
  }
  if (kind == COLEX_KIND_BYTES || kind == COLEX_KIND_TEXT) {
    char text[16];
    size_t len = 0;
    FAILS(colex_get_text(map, "a\0b", 3, text, 1, &len), COLEX_BUFFER_TOO_SMALL);
    assert(len == given.len && colex_get_text(map, TEXT("a"), text, sizeof text, &len) == COLEX_NOT_FOUND);
    OK(colex_get_text(map, "a\0b", 3, text, sizeof text, &len));
    assert(len == given.len && !memcmp(text, given.bytes, len));
  }
  colex_iterator_free(iterator);
  colex_dictionary_free(map);
}

// Asserts which `count` values remain of a key that is given 5 and then 2.
static void keeps_of_two(uint32_t duplicates, size_t count, const uint64_t *expected) {
  colex_builder *builder;
  OK(colex_builder_new(COLEX_KIND_U64, duplicates | COLEX_PRESET_SMALL, &builder));
  add_number(builder, "key", 5);
  add_number(builder, "key", 2);
  colex_dictionary *map = finish(builder, COLEX_KIND_U64);
  colex_value value;
  OK(colex_get(map, TEXT("key"), &value));
  assert(value.u64 == expected[0]);

  colex_iterator *iterator;
  colex_entry entry;
  OK(colex_list(map, TEXT("k"), 0, &iterator));
  for (size_t index = 0; index < count; index++) {
    assert(colex_next(iterator, &entry) == COLEX_OK && entry.value.u64 == expected[index]);
  }
  gives(iterator, "");
  colex_dictionary_free(map);
}

static void errors(void) {
  colex_builder *builder;
  colex_dictionary *dictionary;
  colex_iterator *iterator;
  uint64_t id;
  FAILS(colex_open("released-absent.colex", 0, &dictionary), COLEX_IO);
  FAILS(colex_len(NULL, &id), COLEX_NULL_POINTER);

  OK(colex_builder_new(COLEX_KIND_U64, 0, &builder));
  add_number(builder, "key", 5);
  add_number(builder, "key", 2);
  assert(colex_builder_finish(builder, &dictionary) < 0 && dictionary == NULL);
  colex_builder_free(builder);

  OK(colex_builder_new(COLEX_KIND_SET, COLEX_NO_IDS, &builder));
  OK(colex_builder_add_key(builder, TEXT("key")));
  dictionary = finish(builder, COLEX_KIND_SET);
  OK(colex_contains(dictionary, TEXT("key")));
  FAILS(colex_id(dictionary, TEXT("key"), &id), COLEX_WRONG_KIND);
  FAILS(colex_suggest(dictionary, TEXT("key"), UINT32_MAX, 0, &iterator), COLEX_INVALID);
  colex_dictionary_free(dictionary);

  colex_builder_free(NULL);
  colex_dictionary_free(NULL);
  colex_iterator_free(NULL);
  colex_query_free(NULL);
}

int main(void) {
  assert(colex_last_error() != NULL);
  queries();
  files_and_bytes(0, 0);
  files_and_bytes(COLEX_PRESET_SMALL, 100 << 20);
  files_and_bytes(COLEX_PRESET_FAST, 100 << 20);
  keeps_a_value(COLEX_KIND_U64, (colex_value){.u64 = UINT64_MAX});
  keeps_a_value(COLEX_KIND_I64, (colex_value){.i64 = INT64_MIN});
  keeps_a_value(COLEX_KIND_F64, (colex_value){.f64 = -1.25});
  keeps_a_value(COLEX_KIND_BYTES, (colex_value){.bytes = "x\0\377", .len = 3});
  keeps_a_value(COLEX_KIND_TEXT, (colex_value){.bytes = "a river", .len = 7});
  keeps_of_two(COLEX_DUPLICATES_FIRST, 1, (uint64_t[]){5});
  keeps_of_two(COLEX_DUPLICATES_LAST, 1, (uint64_t[]){2});
  keeps_of_two(COLEX_DUPLICATES_SUM, 1, (uint64_t[]){7});
  keeps_of_two(COLEX_DUPLICATES_ALL, 2, (uint64_t[]){5, 2});
  errors();
  return EXIT_SUCCESS;
}
