// A program written against the release of encoding 3, which uses every function, constant and member
// that it added.
//
// It stands for the programs that users have, so it never changes. With the header in include_3/ it is
// a program that was compiled then, and with the current header one that is compiled again.

#undef NDEBUG
#include <assert.h>
#include <colex.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

// A compiled program has the numbers, layouts and signatures below built in.

#define HOLDS(condition) _Static_assert(condition, #condition)
#define HAS_TYPE(expression, ...) _Generic(expression, __VA_ARGS__: 1, default: 0)
#define TAKES(function, ...) HOLDS(HAS_TYPE(&function, enum colex_status (*)(__VA_ARGS__)))
#define BYTES const void *, size_t
#define BATCH const colex_dictionary *, const colex_string *, size_t

HOLDS(COLEX_PRESET_TINY == 4 && COLEX_PRESET_BALANCED == 8 && COLEX_COUNTS == 512 && COLEX_WEIGHTS == 1024);
HOLDS(COLEX_NO_ID == UINT64_MAX && COLEX_SCAN_ALL == 0 && COLEX_SCAN_LONGEST == 1);
HOLDS(COLEX_LOOSE == 8 && COLEX_WHOLE_WORDS == 16);
HOLDS(COLEX_EXCLUDES == 11 && COLEX_CONTAINS_NEAR == 12 && COLEX_BOUNDARY == 13);

HOLDS(sizeof(colex_string) == sizeof(void *) + sizeof(size_t) && offsetof(colex_string, bytes) == 0);
HOLDS(HAS_TYPE(((colex_string *)0)->bytes, const void *) && HAS_TYPE(((colex_string *)0)->len, size_t));
HOLDS(sizeof(colex_range) == 2 * sizeof(size_t) && offsetof(colex_range, start) == 0);
HOLDS(HAS_TYPE(((colex_range *)0)->start, size_t) && HAS_TYPE(((colex_range *)0)->end, size_t));

HOLDS(HAS_TYPE(&colex_version, const char *(*)(void)));
TAKES(colex_id_many, BATCH, uint64_t *);
TAKES(colex_contains_many, BATCH, uint8_t *);
TAKES(colex_get_many, BATCH, colex_value *, uint8_t *);
TAKES(colex_builder_add_weighted, colex_builder *, BYTES, const colex_value *, double);
TAKES(colex_count_keys, const colex_dictionary *, const colex_query *, uint64_t *);
TAKES(colex_count_nodes, const colex_dictionary *, BYTES, uint64_t *);
TAKES(colex_count_occurrences, const colex_dictionary *, BYTES, uint64_t *);
TAKES(colex_unpack_as, const colex_dictionary *, uint32_t, colex_dictionary **);
TAKES(colex_typeahead, const colex_dictionary *, BYTES, const colex_query *, colex_iterator **);
TAKES(colex_scan, const colex_dictionary *, BYTES, const colex_query *, uint32_t, colex_iterator **);
TAKES(colex_entry_id, const colex_iterator *, uint64_t *);
TAKES(colex_entry_weight, const colex_iterator *, double *);
TAKES(colex_entry_ranges, const colex_iterator *, const colex_range **, size_t *);

#define OK(call) assert((call) == COLEX_OK)
#define TEXT(literal) literal, sizeof literal - 1

static colex_dictionary *towns_of(uint32_t options) {
  colex_builder *builder;
  colex_dictionary *towns;
  OK(colex_builder_new(COLEX_KIND_BYTES, options | COLEX_WEIGHTS, &builder));
  OK(colex_builder_add_weighted(builder, TEXT("York"), &(colex_value){.bytes = "GB", .len = 2}, 156));
  OK(colex_builder_add_weighted(builder, TEXT("New York"), &(colex_value){.bytes = "US", .len = 2}, 8258));
  OK(colex_builder_add_weighted(builder, TEXT("Gie\303\237en"), &(colex_value){.bytes = NULL, .len = 0}, 0.5));
  OK(colex_builder_finish(builder, &towns));
  colex_builder_free(builder);
  return towns;
}

static void batches(const colex_dictionary *towns) {
  const colex_string keys[] = {{.bytes = "York", .len = 4}, {.bytes = NULL, .len = 0}};
  uint64_t ids[2];
  uint8_t contained[2], found[2];
  colex_value values[2];
  OK(colex_id_many(towns, keys, 2, ids));
  OK(colex_contains_many(towns, keys, 2, contained));
  OK(colex_get_many(towns, keys, 2, values, found));
  assert(ids[0] == 2 && ids[1] == COLEX_NO_ID && contained[0] == 1 && contained[1] == 0);
  assert(found[0] == 1 && found[1] == 0 && !memcmp(values[0].bytes, "GB", 2) && values[1].len == 0);
}

static void counts(const colex_dictionary *towns) {
  colex_query *query;
  uint64_t count;
  assert(colex_count_nodes(towns, TEXT("e"), &count) == COLEX_OK && count == 3);
  assert(colex_count_occurrences(towns, TEXT("or"), &count) == COLEX_OK && count == 2);
  OK(colex_query_new(0, &query));
  OK(colex_query_add(query, COLEX_CONTAINS_NEAR, TEXT("Yrok"), 1));
  assert(colex_count_keys(towns, query, &count) == COLEX_OK && count == 2);
  OK(colex_query_add(query, COLEX_EXCLUDES, TEXT("Ne"), 0));
  assert(colex_count_keys(towns, query, &count) == COLEX_OK && count == 1);
  OK(colex_query_add(query, COLEX_BOUNDARY, TEXT(" "), 0));
  assert(colex_count_keys(towns, query, &count) == COLEX_OK && count == 2);
  colex_query_free(query);
}

// The next entry has this id and weight, and one range.
static void expect(colex_iterator *entries, uint64_t id, double weight, size_t start, size_t end) {
  colex_entry entry;
  uint64_t its_id;
  double its_weight;
  const colex_range *ranges;
  size_t count;
  OK(colex_next(entries, &entry));
  OK(colex_entry_id(entries, &its_id));
  OK(colex_entry_weight(entries, &its_weight));
  OK(colex_entry_ranges(entries, &ranges, &count));
  assert(its_id == id && its_weight == weight);
  assert(count == 1 && ranges[0].start == start && ranges[0].end == end);
}

static void expect_the_end(colex_iterator *entries) {
  colex_entry entry;
  assert(colex_next(entries, &entry) == COLEX_NOT_FOUND);
  colex_iterator_free(entries);
}

static void typing_and_tagging(const colex_dictionary *towns) {
  colex_query *query;
  colex_iterator *entries;
  OK(colex_query_new(COLEX_LOOSE | COLEX_WHOLE_WORDS, &query));
  OK(colex_typeahead(towns, TEXT("york"), query, &entries));
  expect(entries, 2, 156, 0, 4);
  expect(entries, 1, 8258, 4, 8);
  expect_the_end(entries);
  OK(colex_scan(towns, TEXT("giessen, new york, yorks"), query, COLEX_SCAN_LONGEST, &entries));
  expect(entries, 0, 0.5, 0, 7);
  expect(entries, 1, 8258, 9, 17);
  expect_the_end(entries);
  OK(colex_scan(towns, TEXT("new york"), query, COLEX_SCAN_ALL, &entries));
  expect(entries, 1, 8258, 0, 8);
  expect(entries, 2, 156, 4, 8);
  expect_the_end(entries);
  colex_query_free(query);
}

int main(void) {
  assert(strchr(colex_version(), '.') != NULL);
  colex_dictionary *all[] = {towns_of(COLEX_PRESET_TINY), towns_of(COLEX_PRESET_BALANCED | COLEX_COUNTS), NULL};
  OK(colex_unpack_as(all[0], COLEX_PRESET_BALANCED, &all[2]));
  for (size_t nth = 0; nth < 3; nth++) {
    batches(all[nth]);
    counts(all[nth]);
    typing_and_tagging(all[nth]);
    colex_dictionary_free(all[nth]);
  }
  return EXIT_SUCCESS;
}
