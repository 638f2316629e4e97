// Calls every function, rightly and wrongly.

#undef NDEBUG
#include <assert.h>
#include <colex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TEXT(text) text, sizeof text - 1
#define OK(call) assert((call) == COLEX_OK)
#define FAILS(call, status, says) assert((call) == (status) && strstr(colex_last_error(), says))

static colex_dictionary *finish(colex_builder *builder) {
  colex_dictionary *dictionary;
  OK(colex_builder_finish(builder, &dictionary));
  colex_builder_free(builder);
  OK(colex_verify(dictionary));
  return dictionary;
}

// The numbers below 1,000, in a file of several parts.
static void a_set_agrees_with_strstr(uint32_t preset, uint32_t unpacked_as) {
  colex_builder *builder;
  char key[16];
  OK(colex_builder_new_file(COLEX_KIND_SET, preset, "numbers.colex", 50000, &builder));
  for (int number = 999; number >= 0; number--) {
    OK(colex_builder_add_key(builder, key, (size_t)sprintf(key, "%03d", number)));
  }
  colex_dictionary *stored = finish(builder), *numbers;
  FAILS(colex_unpack_as(stored, 3, &numbers), COLEX_INVALID, "preset");
  OK(colex_unpack_as(stored, unpacked_as, &numbers));
  colex_dictionary_free(stored);
  uint64_t count, id;
  size_t len;
  OK(colex_len(numbers, &count));
  OK(colex_id(numbers, TEXT("123"), &id));
  OK(colex_key(numbers, 77, key, sizeof key, &len));
  assert(count == 1000 && id == 123 && len == 3 && !memcmp(key, "077", 3));
  assert(colex_contains(numbers, TEXT("12")) == COLEX_NOT_FOUND);
  assert(colex_key(numbers, 1000, key, sizeof key, &len) == COLEX_NOT_FOUND);
  FAILS(colex_key(numbers, 0, key, 2, &len), COLEX_BUFFER_TOO_SMALL, "needs 3");

  // Each of the three places has a 1 in a tenth of the numbers.
  colex_query *query;
  OK(colex_query_new(0, &query));
  OK(colex_query_add(query, COLEX_CONTAINS, TEXT("1"), 0));
  assert(colex_count_keys(numbers, query, &count) == COLEX_OK && count == 1000 - 9 * 9 * 9);
  OK(colex_query_add(query, COLEX_ENDS_WITH, TEXT("1"), 0));
  assert(colex_count_keys(numbers, query, &count) == COLEX_OK && count == 100);
  colex_query_free(query);
  assert(colex_count_nodes(numbers, TEXT("1"), &count) == COLEX_OK && count == 1 + 10 + 100);
  assert(colex_count_occurrences(numbers, TEXT("1"), &count) == COLEX_OK && count == 300);

  colex_iterator *hits;
  colex_entry hit;
  OK(colex_search(numbers, TEXT("12"), 0, &hits));
  colex_dictionary_free(numbers);
  for (int number = 0; number < 1000; number++) {
    sprintf(key, "%03d", number);
    if (strstr(key, "12")) assert(colex_next(hits, &hit) == COLEX_OK && !strcmp(hit.key, key));
  }
  assert(colex_next(hits, &hit) == COLEX_NOT_FOUND && colex_next(hits, &hit) == COLEX_NOT_FOUND);
  colex_iterator_free(hits);
}

static void numbers_are_ranked_in_the_callers_bytes(void) {
  colex_builder *builder;
  OK(colex_builder_new(COLEX_KIND_I64, COLEX_DUPLICATES_SUM, &builder));
  OK(colex_builder_add_entry(builder, TEXT("tea"), &(colex_value){.i64 = -7}));
  OK(colex_builder_add_entry(builder, TEXT("ten"), &(colex_value){.i64 = 1}));
  OK(colex_builder_add_entry(builder, TEXT("ten"), &(colex_value){.i64 = 2}));
  colex_dictionary *built = finish(builder), *borrowed, *unpacked;
  const void *bytes;
  size_t len;
  OK(colex_bytes(built, &bytes, &len));
  char *copy = malloc(len + 1);
  memcpy(copy + 1, bytes, len);
  colex_dictionary_free(built);
  FAILS(colex_open_bytes(copy + 1, len - 1, 0, &borrowed), COLEX_DAMAGED, "cut short");
  assert(borrowed == NULL);
  OK(colex_open_bytes(copy + 1, len, COLEX_NO_CHECKSUMS, &borrowed));
  OK(colex_unpack(borrowed, &unpacked));
  colex_dictionary_free(borrowed);

  colex_value value;
  uint32_t kind;
  OK(colex_kind(unpacked, &kind));
  OK(colex_get(unpacked, TEXT("tea"), &value));
  assert(kind == COLEX_KIND_I64 && value.i64 == -7);
  colex_query *query;
  colex_iterator *best;
  colex_entry entry;
  OK(colex_query_new(COLEX_IGNORE_CASE | COLEX_IGNORE_ACCENTS, &query));
  OK(colex_query_add(query, COLEX_STARTS_NEAR, TEXT("\xc3\x89t"), 1));
  OK(colex_find(unpacked, query, COLEX_BY_DISTANCE, &best));
  OK(colex_next(best, &entry));
  assert(!strcmp(entry.key, "ten") && entry.distance == 1 && entry.value.i64 == 3);
  colex_iterator_free(best);
  FAILS(colex_query_add(query, 99, TEXT(""), 0), COLEX_INVALID, "condition 99");
  OK(colex_query_add(query, COLEX_REGEX, TEXT("("), 0));
  FAILS(colex_find(unpacked, query, COLEX_BY_KEY, &best), COLEX_INVALID, "unclosed");
  colex_query_free(query);
  colex_dictionary_free(unpacked);
  free(copy);
}

static void a_key_comes_once_for_each_text(void) {
  colex_builder *builder;
  OK(colex_builder_new(COLEX_KIND_TEXT, COLEX_DUPLICATES_ALL, &builder));
  OK(colex_builder_add_entry(builder, TEXT("a\0b"), &(colex_value){.bytes = "one", .len = 3}));
  OK(colex_builder_add_entry(builder, TEXT("a\0b"), &(colex_value){.bytes = "two", .len = 3}));
  colex_dictionary *texts = finish(builder);
  char text[8];
  size_t len;
  OK(colex_get_text(texts, TEXT("a\0b"), text, sizeof text, &len));
  assert(len == 3 && !memcmp(text, "one", 3));
  FAILS(colex_get(texts, TEXT("a"), &(colex_value){0}), COLEX_WRONG_KIND, "colex_get_text");
  colex_iterator *all;
  colex_entry entry;
  OK(colex_list(texts, TEXT("a"), 0, &all));
  OK(colex_next(all, &entry));
  OK(colex_next(all, &entry));
  assert(entry.key_len == 3 && entry.value.len == 3 && !memcmp(entry.value.bytes, "two", 3));
  colex_iterator_free(all);
  colex_dictionary_free(texts);
}

static void towns_are_typed_and_tagged(void) {
  colex_builder *builder;
  OK(colex_builder_new(COLEX_KIND_TEXT, COLEX_WEIGHTS | COLEX_DUPLICATES_ALL, &builder));
  OK(colex_builder_add_weighted(builder, TEXT("York"), &(colex_value){.bytes = "US", .len = 2}, 44));
  OK(colex_builder_add_weighted(builder, TEXT("York"), &(colex_value){.bytes = "GB", .len = 2}, 156));
  OK(colex_builder_add_weighted(builder, TEXT("New York"), &(colex_value){.bytes = "US", .len = 2}, 8258));
  OK(colex_builder_add_weighted(builder, TEXT("Gie\xc3\x9f" "en"), &(colex_value){.bytes = "DE", .len = 2}, 0.5));
  FAILS(colex_builder_add_weighted(builder, TEXT("x"), &(colex_value){.bytes = ""}, NAN), COLEX_INVALID, "NaN");
  colex_dictionary *towns = finish(builder);

  colex_query *query;
  colex_iterator *hits;
  colex_entry hit;
  const colex_range *ranges;
  size_t count;
  double weight;
  OK(colex_query_new(0, &query));
  OK(colex_typeahead(towns, TEXT("yor"), query, &hits));
  FAILS(colex_entry_weight(hits, &weight), COLEX_INVALID, "no entry");
  const double weights[] = {8258, 156, 44};
  for (size_t place = 0; place < 3; place++) {
    OK(colex_next(hits, &hit));
    OK(colex_entry_weight(hits, &weight));
    OK(colex_entry_ranges(hits, &ranges, &count));
    assert(weight == weights[place] && count == 1 && ranges[0].end == hit.key_len - 1);
  }
  assert(colex_next(hits, &hit) == COLEX_NOT_FOUND);
  colex_iterator_free(hits);

  uint64_t found;
  OK(colex_query_add(query, COLEX_CONTAINS_NEAR, TEXT("Yrok"), 1));
  assert(colex_count_keys(towns, query, &found) == COLEX_OK && found == 2);
  OK(colex_query_add(query, COLEX_EXCLUDES, TEXT("Ne"), 0));
  assert(colex_count_keys(towns, query, &found) == COLEX_OK && found == 1);
  OK(colex_query_add(query, COLEX_BOUNDARY, TEXT(" "), 0));
  assert(colex_count_keys(towns, query, &found) == COLEX_OK && found == 2);
  colex_query_free(query);

  OK(colex_query_new(COLEX_LOOSE | COLEX_WHOLE_WORDS, &query));
  OK(colex_scan(towns, TEXT("yorkshire, giessen, new york"), query, COLEX_SCAN_LONGEST, &hits));
  for (size_t start = 11; start <= 20; start += 9) {
    OK(colex_next(hits, &hit));
    OK(colex_entry_ranges(hits, &ranges, &count));
    assert(count == 1 && ranges[0].start == start && ranges[0].end == start + hit.key_len);
  }
  assert(colex_next(hits, &hit) == COLEX_NOT_FOUND);
  colex_iterator_free(hits);
  colex_query_free(query);
  colex_dictionary_free(towns);
}

// An empty std::string_view has such a pointer.
static void a_null_pointer_with_no_length_is_the_empty_string(void) {
  colex_builder *builder;
  colex_value value;
  size_t len;
  OK(colex_builder_new(COLEX_KIND_BYTES, 0, &builder));
  OK(colex_builder_add_entry(builder, NULL, 0, &(colex_value){.bytes = NULL, .len = 0}));
  OK(colex_builder_add_entry(builder, TEXT("abc"), &(colex_value){.bytes = "x", .len = 1}));
  colex_dictionary *map = finish(builder);
  OK(colex_contains(map, TEXT("")));
  OK(colex_get(map, NULL, 0, &value));
  OK(colex_key(map, 0, NULL, 0, &len));
  assert(value.len == 0 && len == 0);
  FAILS(colex_key(map, 1, NULL, 0, &len), COLEX_BUFFER_TOO_SMALL, "needs 3");
  assert(len == 3);
  OK(colex_id_many(map, NULL, 0, NULL));
  colex_dictionary_free(map);
}

// The even numbers below 600 map to their squares.
static void batches_and_entries_have_the_ranks_as_ids(void) {
  enum { COUNT = 600 };
  static char texts[COUNT][4];
  static colex_string keys[COUNT];
  static colex_value values[COUNT];
  uint64_t ids[COUNT], id;
  uint8_t found[COUNT], contained[COUNT];
  colex_builder *builder;
  OK(colex_builder_new(COLEX_KIND_U64, COLEX_PRESET_BALANCED, &builder));
  for (unsigned number = 0; number < COUNT; number++) {
    keys[number] = (colex_string){texts[number], (size_t)sprintf(texts[number], "%03u", number)};
    if (number % 2 == 0) {
      OK(colex_builder_add_entry(builder, texts[number], 3, &(colex_value){.u64 = number * number}));
    }
  }
  colex_dictionary *squares = finish(builder);
  OK(colex_id_many(squares, keys, COUNT, ids));
  OK(colex_contains_many(squares, keys, COUNT, contained));
  OK(colex_get_many(squares, keys, COUNT, values, found));
  for (unsigned number = 0; number < COUNT; number++) {
    int is_even = number % 2 == 0;
    assert(found[number] == is_even && contained[number] == is_even);
    assert(ids[number] == (is_even ? number / 2 : COLEX_NO_ID));
    assert(values[number].u64 == (is_even ? number * number : 0));
  }
  FAILS(colex_id_many(squares, keys, COUNT, NULL), COLEX_NULL_POINTER, "`ids`");
  FAILS(colex_id_many(squares, &(colex_string){NULL, 1}, 1, ids), COLEX_NULL_POINTER, "`keys`");

  colex_iterator *hits;
  colex_entry entry;
  int seen = 0;
  OK(colex_search(squares, TEXT("55"), 0, &hits));
  FAILS(colex_entry_id(hits, &id), COLEX_INVALID, "no entry");
  for (; colex_next(hits, &entry) == COLEX_OK; seen++) {
    OK(colex_entry_id(hits, &id));
    assert(id == (uint64_t)atoi(entry.key) / 2);
  }
  assert(seen == 5);
  colex_iterator_free(hits);
  colex_dictionary_free(squares);
}

static void mistakes_are_errors(void) {
  colex_builder *builder;
  colex_dictionary *dictionary;
  colex_iterator *iterator;
  FAILS(colex_builder_new(9, 0, &builder), COLEX_INVALID, "kind 9");
  FAILS(colex_builder_new(0, 3, &builder), COLEX_INVALID, "preset");
  FAILS(colex_open("absent.colex", 0, &dictionary), COLEX_IO, "absent.colex");
  OK(colex_builder_new(COLEX_KIND_F64, 0, &builder));
  FAILS(colex_builder_add_key(builder, TEXT("a")), COLEX_WRONG_KIND, "needs a value");
  FAILS(colex_builder_add_entry(builder, TEXT("a"), &(colex_value){.f64 = NAN}), COLEX_INVALID, "NaN");
  FAILS(colex_builder_add_entry(builder, TEXT("a"), NULL), COLEX_NULL_POINTER, "`value`");
  OK(colex_builder_finish(builder, &dictionary));
  FAILS(colex_builder_add_entry(builder, TEXT("a"), &(colex_value){0}), COLEX_INVALID, "finished");
  FAILS(colex_contains(dictionary, NULL, 1), COLEX_NULL_POINTER, "`key`");
  FAILS(colex_contains(NULL, TEXT("a")), COLEX_NULL_POINTER, "`dictionary`");
  FAILS(colex_id(dictionary, TEXT("a"), NULL), COLEX_NULL_POINTER, "`id`");
  FAILS(colex_open(NULL, 0, &(colex_dictionary *){0}), COLEX_NULL_POINTER, "`path`");
  FAILS(colex_search(dictionary, TEXT("a"), 0, NULL), COLEX_NULL_POINTER, "`out`");
  FAILS(colex_suggest(dictionary, TEXT("a"), 16, 0, &iterator), COLEX_INVALID, "15");
  FAILS(colex_next(NULL, &(colex_entry){0}), COLEX_NULL_POINTER, "`iterator`");
  colex_builder_free(builder);
  colex_dictionary_free(dictionary);
  colex_builder_free(NULL);
  colex_dictionary_free(NULL);
  colex_iterator_free(NULL);
  colex_query_free(NULL);
}

static void records_are_completed_and_filtered(void) {
  colex_builder *builder;
  OK(colex_builder_new_records(COLEX_PRESET_FAST, &builder));
  const colex_field munich[] = {{COLEX_ALIAS, NULL, TEXT("M\xc3\xbcnchen")},
                                {COLEX_CONTEXT, NULL, TEXT("Germany")},
                                {COLEX_FILTER, "country", TEXT("DE")},
                                {COLEX_VALUE, "id", TEXT("2867714")}};
  const colex_field muncie[] = {{COLEX_FILTER, "country", TEXT("US")}, {9, NULL, NULL, 0}};
  OK(colex_builder_add_record(builder, TEXT("Munich"), &(double){1505005}, munich, 4));
  FAILS(colex_builder_add_record(builder, TEXT("Muncie"), NULL, muncie, 2), COLEX_INVALID, "role");
  FAILS(colex_builder_add_record(builder, TEXT("Muncie"), &(double){NAN}, muncie, 1), COLEX_INVALID, "NaN");
  OK(colex_builder_add_record(builder, TEXT("Muncie"), NULL, muncie, 1));
  FAILS(colex_builder_add_entry(builder, TEXT("a"), &(colex_value){0}), COLEX_WRONG_KIND, "add_record");
  colex_dictionary *towns = finish(builder);

  colex_iterator *results;
  colex_entry entry;
  colex_field column;
  const colex_range *ranges;
  const char *alias;
  size_t len;
  OK(colex_autocomplete(towns, TEXT("munchne germ"), NULL, &results));
  OK(colex_next(results, &entry));
  OK(colex_entry_alias(results, &alias, &len));
  assert(!strcmp(entry.key, "Munich") && !strcmp(alias, "M\xc3\xbcnchen") && len == 8);
  OK(colex_entry_ranges(results, &ranges, &len));
  assert(len == 1 && ranges[0].start == 0 && ranges[0].end == 8);
  OK(colex_entry_value(results, 0, &column));
  assert(!strcmp(column.column, "id") && !strcmp(column.text, "2867714") && column.text_len == 7);
  assert(colex_entry_value(results, 1, &column) == COLEX_NOT_FOUND);
  assert(colex_next(results, &entry) == COLEX_NOT_FOUND);
  colex_iterator_free(results);

  colex_autocomplete_options *options;
  OK(colex_autocomplete_options_new(COLEX_NO_TYPOS, &options));
  OK(colex_autocomplete_options_filter(options, "country", TEXT("US")));
  OK(colex_autocomplete(towns, TEXT("mun"), options, &results));
  OK(colex_next(results, &entry));
  assert(!strcmp(entry.key, "Muncie") && colex_entry_alias(results, &alias, &len) == COLEX_NOT_FOUND);
  assert(colex_next(results, &entry) == COLEX_NOT_FOUND);
  colex_iterator_free(results);
  OK(colex_autocomplete_options_filter(options, "land", TEXT("US")));
  FAILS(colex_autocomplete(towns, TEXT("mun"), options, &results), COLEX_INVALID, "\"country\"");
  colex_autocomplete_options_free(options);

  colex_query *query;
  OK(colex_query_new(COLEX_LOOSE, &query));
  OK(colex_query_add(query, COLEX_EQUALS, TEXT("munchen"), 0));
  OK(colex_find_records(towns, query, &results));
  OK(colex_next(results, &entry));
  assert(!strcmp(entry.key, "Munich"));
  colex_iterator_free(results);
  colex_query_free(query);
  colex_dictionary_free(towns);

  OK(colex_builder_new(COLEX_KIND_SET, COLEX_WORD_INDEX | COLEX_NO_IDS, &builder));
  FAILS(colex_builder_add_record(builder, TEXT("a"), NULL, NULL, 0), COLEX_WRONG_KIND, "new_records");
  FAILS(colex_builder_finish(builder, &towns), COLEX_INVALID, "word index");
  colex_builder_free(builder);
}

static int after_three_calls(void *calls) { return ++*(int *)calls > 3; }

static void queries_stop(void) {
  colex_builder *builder;
  char key[16];
  OK(colex_builder_new(COLEX_KIND_SET, 0, &builder));
  for (int number = 0; number < 5000; number++) {
    OK(colex_builder_add_key(builder, key, (size_t)sprintf(key, "%d", number * 7919)));
  }
  colex_dictionary *numbers = finish(builder);
  colex_query *query;
  colex_iterator *results;
  colex_entry entry;
  uint64_t count;
  int calls = 0;
  OK(colex_query_new(0, &query));
  OK(colex_query_add(query, COLEX_GLOB, TEXT("*[a-z]"), 0));
  FAILS(colex_query_set_timeout(query, 0), COLEX_INVALID, "above zero");
  OK(colex_query_set_timeout(query, 600));
  OK(colex_count_keys(numbers, query, &count));

  OK(colex_query_set_stop_check(query, after_three_calls, &calls));
  OK(colex_find(numbers, query, COLEX_BY_KEY, &results));
  FAILS(colex_next(results, &entry), COLEX_STOPPED, "stopped");
  assert(colex_next(results, &entry) == COLEX_STOPPED && calls == 4);
  colex_iterator_free(results);
  OK(colex_query_set_stop_check(query, NULL, NULL));
  OK(colex_query_set_timeout(query, 1e-12));
  assert(colex_count_keys(numbers, query, &count) == COLEX_STOPPED);
  colex_query_free(query);

  colex_autocomplete_options *options;
  OK(colex_autocomplete_options_new(0, &options));
  OK(colex_autocomplete_options_set_timeout(options, 600));
  OK(colex_autocomplete_options_set_stop_check(options, after_three_calls, &calls));
  assert(colex_autocomplete(numbers, TEXT("79"), options, &results) == COLEX_STOPPED && !results);
  colex_autocomplete_options_free(options);
  colex_dictionary_free(numbers);
}

int main(void) {
  queries_stop();
  records_are_completed_and_filtered();
  a_set_agrees_with_strstr(COLEX_PRESET_TINY, COLEX_PRESET_TINY);
  a_set_agrees_with_strstr(COLEX_PRESET_TINY, COLEX_PRESET_BALANCED);
  a_set_agrees_with_strstr(COLEX_PRESET_BALANCED, 0);
  a_set_agrees_with_strstr(COLEX_PRESET_SMALL | COLEX_COUNTS, 0);
  a_set_agrees_with_strstr(COLEX_PRESET_FAST, COLEX_PRESET_FAST);
  numbers_are_ranked_in_the_callers_bytes();
  a_key_comes_once_for_each_text();
  towns_are_typed_and_tagged();
  a_null_pointer_with_no_length_is_the_empty_string();
  batches_and_entries_have_the_ranks_as_ids();
  mistakes_are_errors();
  assert(!strcmp(colex_version(), VERSION));
  return EXIT_SUCCESS;
}
