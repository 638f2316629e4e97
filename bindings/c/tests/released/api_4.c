// A program written against the release of encoding 4, which uses every function, constant and member
// that it added.
//
// It stands for the programs that users have, so it never changes. With the header in include_4/ it is
// a program that was compiled then, and with the current header one that is compiled again. The order
// of colex_autocomplete may improve, so it asserts only the manual's examples, and texts that match a
// single name.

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
#define FIELD(member) ((colex_field *)0)->member

HOLDS(COLEX_NO_TYPOS == 1 && COLEX_WORD_INDEX == 2048 && COLEX_ONE_PART == 4096 && COLEX_STOPPED == -10);
HOLDS(COLEX_ALIAS == 0 && COLEX_CONTEXT == 1 && COLEX_FILTER == 2 && COLEX_VALUE == 3);

HOLDS(HAS_TYPE(FIELD(role), uint32_t) && offsetof(colex_field, role) == 0);
HOLDS(HAS_TYPE(FIELD(column), const char *) && offsetof(colex_field, column) == sizeof(void *));
HOLDS(HAS_TYPE(FIELD(text), const void *) && offsetof(colex_field, text) == 2 * sizeof(void *));
HOLDS(HAS_TYPE(FIELD(text_len), size_t) && sizeof(colex_field) == 3 * sizeof(void *) + sizeof(size_t));
HOLDS(HAS_TYPE((colex_stop_check)0, int (*)(void *)));

TAKES(colex_autocomplete_options_new, uint32_t, colex_autocomplete_options **);
TAKES(colex_autocomplete_options_filter, colex_autocomplete_options *, const char *, BYTES);
TAKES(colex_autocomplete_options_set_timeout, colex_autocomplete_options *, double);
TAKES(colex_autocomplete_options_set_stop_check, colex_autocomplete_options *, colex_stop_check, void *);
HOLDS(HAS_TYPE(&colex_autocomplete_options_free, void (*)(colex_autocomplete_options *)));
TAKES(colex_autocomplete, const colex_dictionary *, BYTES, const colex_autocomplete_options *, colex_iterator **);
TAKES(colex_builder_new_records, uint32_t, colex_builder **);
TAKES(colex_builder_add_record, colex_builder *, BYTES, const double *, const colex_field *, size_t);
TAKES(colex_find_records, const colex_dictionary *, const colex_query *, colex_iterator **);
TAKES(colex_entry_alias, const colex_iterator *, const char **, size_t *);
TAKES(colex_entry_value, const colex_iterator *, size_t, colex_field *);
TAKES(colex_query_set_timeout, colex_query *, double);
TAKES(colex_query_set_stop_check, colex_query *, colex_stop_check, void *);

#define OK(call) assert((call) == COLEX_OK)
#define TEXT(literal) literal, sizeof literal - 1

static colex_dictionary *finish(colex_builder *builder) {
  colex_dictionary *dictionary;
  OK(colex_builder_finish(builder, &dictionary));
  colex_builder_free(builder);
  return dictionary;
}

// The only result is a Paris in this land.
static void expect_paris_in(colex_iterator *results, const char *land) {
  colex_entry entry;
  colex_field value;
  OK(colex_next(results, &entry));
  OK(colex_entry_value(results, 0, &value));
  assert(!strcmp(entry.key, "Paris") && value.role == COLEX_VALUE && !strcmp(value.column, "land"));
  assert(!strcmp(value.text, land) && value.text_len == strlen(land));
  assert(colex_entry_value(results, 1, &value) == COLEX_NOT_FOUND);
  assert(colex_next(results, &entry) == COLEX_NOT_FOUND);
  colex_iterator_free(results);
}

static void records(void) {
  const colex_field france[] = {{COLEX_ALIAS, NULL, TEXT("Lutetia")},
                                {COLEX_FILTER, "code", TEXT("FR")},
                                {COLEX_VALUE, "land", TEXT("France")}};
  const colex_field texas[] = {{COLEX_CONTEXT, NULL, TEXT("Texas")}, {COLEX_VALUE, "land", TEXT("Texas")}};
  colex_builder *builder;
  OK(colex_builder_new_records(COLEX_PRESET_FAST, &builder));
  OK(colex_builder_add_record(builder, TEXT("Paris"), &(double){2138}, france, 3));
  OK(colex_builder_add_record(builder, TEXT("Paris"), NULL, texas, 2));
  colex_dictionary *places = finish(builder);

  colex_iterator *results;
  colex_entry entry;
  const char *alias;
  size_t len;
  OK(colex_autocomplete(places, TEXT("lut"), NULL, &results));
  OK(colex_next(results, &entry));
  OK(colex_entry_alias(results, &alias, &len));
  assert(!strcmp(alias, "Lutetia") && len == 7);
  colex_iterator_free(results);
  OK(colex_autocomplete(places, TEXT("paris tex"), NULL, &results));
  expect_paris_in(results, "Texas");

  colex_autocomplete_options *options;
  OK(colex_autocomplete_options_new(COLEX_NO_TYPOS, &options));
  OK(colex_autocomplete_options_filter(options, "code", TEXT("FR")));
  OK(colex_autocomplete(places, TEXT("paris"), options, &results));
  expect_paris_in(results, "France");
  OK(colex_autocomplete(places, TEXT("prais"), options, &results));
  colex_autocomplete_options_free(options);
  assert(colex_next(results, &entry) == COLEX_NOT_FOUND);
  colex_iterator_free(results);

  colex_query *query;
  OK(colex_query_new(0, &query));
  OK(colex_query_add(query, COLEX_EQUALS, TEXT("Lutetia"), 0));
  OK(colex_find_records(places, query, &results));
  colex_query_free(query);
  expect_paris_in(results, "France");
  colex_dictionary_free(places);
}

static int is_set(void *flag) { return *(int *)flag; }

// Returns the status of the first result for "york ", which is York unless the query stops.
static colex_status complete_york(const colex_dictionary *towns, const colex_autocomplete_options *options) {
  colex_iterator *results;
  colex_entry entry;
  colex_status status = colex_autocomplete(towns, TEXT("york "), options, &results);
  if (status == COLEX_OK) status = colex_next(results, &entry);
  assert(status != COLEX_OK || !strcmp(entry.key, "York"));
  colex_iterator_free(results);
  return status;
}

static void stopping(void) {
  colex_builder *builder;
  OK(colex_builder_new(COLEX_KIND_SET, COLEX_WORD_INDEX | COLEX_ONE_PART, &builder));
  OK(colex_builder_add_key(builder, TEXT("York")));
  OK(colex_builder_add_key(builder, TEXT("New York")));
  colex_dictionary *towns = finish(builder);

  int is_cancelled = 0;
  uint64_t count;
  colex_query *query;
  colex_autocomplete_options *options;
  OK(colex_query_new(0, &query));
  OK(colex_query_add(query, COLEX_CONTAINS, TEXT("ork"), 0));
  OK(colex_query_set_timeout(query, 3600));
  OK(colex_query_set_stop_check(query, is_set, &is_cancelled));
  OK(colex_autocomplete_options_new(0, &options));
  OK(colex_autocomplete_options_set_timeout(options, 3600));
  OK(colex_autocomplete_options_set_stop_check(options, is_set, &is_cancelled));
  assert(colex_count_keys(towns, query, &count) == COLEX_OK && count == 2);
  OK(complete_york(towns, options));

  is_cancelled = 1;
  assert(colex_count_keys(towns, query, &count) == COLEX_STOPPED);
  assert(complete_york(towns, options) == COLEX_STOPPED);
  OK(colex_query_set_stop_check(query, NULL, NULL));
  OK(colex_count_keys(towns, query, &count));
  colex_query_free(query);
  colex_autocomplete_options_free(options);
  colex_dictionary_free(towns);
}

int main(void) {
  records();
  stopping();
  return EXIT_SUCCESS;
}
