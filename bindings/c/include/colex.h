// colex: read-only compressed dictionaries with substring search.
//
// Status. Every function that can fail returns a colex_status. Below zero it is an error, and
// colex_last_error() describes it. A null pointer is an error, unless it comes with a length of zero
// or is to be freed. No panic or exception leaves a function.
//
// Ownership. Whatever a function hands out through a pointer to a pointer is yours, until you pass it
// to the matching _free function. After an error that pointer is null. Handles may be freed in any
// order: an iterator keeps its dictionary alive. Strings are bytes with a length, and are copied
// where they are needed after a call. Only colex_open_bytes() borrows yours.
//
// Threads. A dictionary and a query may be used through const pointers by any number of threads at
// once. A builder or an iterator may move between threads, but only one may use it at a time. Each
// thread has its own last error.
//
// cbindgen makes this file from the Rust source.

#ifndef COLEX_H
#define COLEX_H

#include <stddef.h>
#include <stdint.h>

// A flag for `colex_autocomplete_options_new`: forgive no typos.
#define COLEX_NO_TYPOS 1

// The id of a key that is absent.
#define COLEX_NO_ID 18446744073709551615ull

// The options of a builder, to be joined by `|`. At most one is a preset, which trades size for speed.
#define COLEX_PRESET_SMALL 1

#define COLEX_PRESET_FAST 2

#define COLEX_PRESET_TINY 4

#define COLEX_PRESET_BALANCED 8

// At most one says what to keep of a key's values. Otherwise two different ones are an error.
#define COLEX_DUPLICATES_FIRST 16

#define COLEX_DUPLICATES_LAST 32

#define COLEX_DUPLICATES_SUM 64

#define COLEX_DUPLICATES_ALL 128

// A set is smaller without ids.
#define COLEX_NO_IDS 256

// The file gets the tables that count a pattern without finding its hits. The fast preset has them.
#define COLEX_COUNTS 512

// A map to bytes or text has a weight with each value, by which every ranking goes.
#define COLEX_WEIGHTS 1024

// The file gets the index that `colex_autocomplete` otherwise builds in memory on first use.
#define COLEX_WORD_INDEX 2048

// A large dictionary is not split into parts. It cannot have a limit on memory then.
#define COLEX_ONE_PART 4096

// An option for opening: skip the checksums, so that a large file opens at once. A damaged file
// then gives wrong answers, but does no other harm.
#define COLEX_NO_CHECKSUMS 1

// The orders of an iterator. Ties are in byte order, and strings without weights all tie.
#define COLEX_BY_KEY 0

// The highest value or weight comes first.
#define COLEX_BY_VALUE 1

// The least distance comes first, and then the highest value.
#define COLEX_BY_DISTANCE 2

// What a scan finds: every occurrence, or the longest at the leftmost start and then the next after it.
#define COLEX_SCAN_ALL 0

#define COLEX_SCAN_LONGEST 1

// The options of a query, to be joined by `|`. Case is ignored by Unicode's simple case folding.
#define COLEX_IGNORE_CASE 1

// This also ignores strokes, and whether a character is composed.
#define COLEX_IGNORE_ACCENTS 2

// Swapping two neighbours is two edits, and not one.
#define COLEX_NO_SWAPS 4

// This ignores case, accents, and all else that people do not type: `ss` finds a sharp s.
#define COLEX_LOOSE 8

// A match may neither start nor end within a word.
#define COLEX_WHOLE_WORDS 16

// The conditions of a query. The key is the text, starts or ends with it, or contains it.
#define COLEX_EQUALS 0

#define COLEX_STARTS_WITH 1

#define COLEX_ENDS_WITH 2

#define COLEX_CONTAINS 3

// The text starts or ends with the key. The key's distance is the bytes that it leaves over.
#define COLEX_PREFIX_OF 4

#define COLEX_SUFFIX_OF 5

// The text is a glob that matches the whole key, or a regular expression that matches in it.
#define COLEX_GLOB 6

#define COLEX_REGEX 7

// The key, or some prefix of it, is within the given number of edits of the text. The number of
// edits is the key's distance.
#define COLEX_NEAR 8

#define COLEX_STARTS_NEAR 9

// The key comes after the text in byte order, as those of the next page of `COLEX_BY_KEY` do.
#define COLEX_AFTER 10

// The key does not contain the text.
#define COLEX_EXCLUDES 11

// The key contains something within the given number of edits of the text. The number of edits is
// the key's distance.
#define COLEX_CONTAINS_NEAR 12

// A match may start and end only beside the text, which is a separator such as `.` or `/`.
#define COLEX_BOUNDARY 13

// The roles of a record's fields. An alias is another name, and context is words that may be typed
// after a name. A filter value can select the record, and a value is returned with it.
#define COLEX_ALIAS 0

#define COLEX_CONTEXT 1

#define COLEX_FILTER 2

#define COLEX_VALUE 3

// The kinds of dictionary: a set, or a map to one type of value. Text is bytes, compressed.
#define COLEX_KIND_SET 0

#define COLEX_KIND_U64 1

#define COLEX_KIND_I64 2

#define COLEX_KIND_F64 3

#define COLEX_KIND_BYTES 4

#define COLEX_KIND_TEXT 5

// What a call came to. Later releases may add errors, which are below zero.
typedef enum colex_status {
  COLEX_OK = 0,
  // The key or the id is absent, or the iterator has ended. This is no error.
  COLEX_NOT_FOUND = 1,
  COLEX_NULL_POINTER = -1,
  // An argument, a query or an entry is not well formed, or is past a limit.
  COLEX_INVALID = -2,
  // The operating system refused to read or write a file.
  COLEX_IO = -3,
  // The bytes are not a colex file, or break a rule of its format.
  COLEX_DAMAGED = -4,
  // The file needs a later release.
  COLEX_UNSUPPORTED = -5,
  // The dictionary has other values, or no ids.
  COLEX_WRONG_KIND = -6,
  // The buffer is too small. The length that it needs has been stored.
  COLEX_BUFFER_TOO_SMALL = -7,
  // A build cannot fit in memory without a limit.
  COLEX_OUT_OF_MEMORY = -8,
  // A fault in colex itself. The handles that the call was given may only be freed.
  COLEX_INTERNAL = -9,
  // The query timed out or was cancelled, so its answer is incomplete. It cannot be resumed.
  COLEX_STOPPED = -10,
} colex_status;

// The options and the filters of `colex_autocomplete`.
typedef struct colex_autocomplete_options colex_autocomplete_options;

// Collects entries in any order.
typedef struct colex_builder colex_builder;

// A set or a map.
typedef struct colex_dictionary colex_dictionary;

// The answers to a query, which are found as they are asked for. A key comes once for each value.
typedef struct colex_iterator colex_iterator;

// Conditions that a key has to meet, all of them.
typedef struct colex_query colex_query;

// Returns anything but 0 to stop a query. It is called many times a millisecond, on the thread that
// is running the query, and must neither throw nor call colex.
typedef int (*colex_stop_check)(void *context);

// One key of a batch.
typedef struct colex_string {
  const void *bytes;
  size_t len;
} colex_string;

// A value. Only the members that the dictionary's kind calls for count. Bytes do not end in NUL.
typedef struct colex_value {
  uint64_t u64;
  int64_t i64;
  double f64;
  const void *bytes;
  size_t len;
} colex_value;

// A key and one of its values. It lends their bytes until the iterator moves on or is freed.
typedef struct colex_entry {
  // A NUL follows it, which `key_len` does not count. The key itself may hold NULs too.
  const char *key;
  size_t key_len;
  // By the query's first condition with `NEAR` in its name, or else by its first
  // `COLEX_PREFIX_OF` or `COLEX_SUFFIX_OF`. Without any of those it is 0.
  uint32_t distance;
  struct colex_value value;
} colex_entry;

// The bytes of a text from `start` up to `end`, which is not one of them.
typedef struct colex_range {
  size_t start;
  size_t end;
} colex_range;

// One field of a record.
typedef struct colex_field {
  uint32_t role;
  // The name of its column, which ends in NUL. Aliases and context have none.
  const char *column;
  const void *text;
  size_t text_len;
} colex_field;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library that is running, such as "0.1.1".
const char *colex_version(void);

// Makes options without filters. `flags` is 0 or `COLEX_NO_TYPOS`.
enum colex_status colex_autocomplete_options_new(uint32_t flags,
                                                 struct colex_autocomplete_options **out);

// Keeps only the records that have `value` in the filter `column`, whose name ends in NUL. If one
// column is given several values, a record needs any one of them.
enum colex_status colex_autocomplete_options_filter(struct colex_autocomplete_options *options,
                                                    const char *column,
                                                    const void *value,
                                                    size_t value_len);

// Like `colex_query_set_timeout`.
enum colex_status colex_autocomplete_options_set_timeout(struct colex_autocomplete_options *options,
                                                         double seconds);

// Like `colex_query_set_stop_check`.
enum colex_status colex_autocomplete_options_set_stop_check(struct colex_autocomplete_options *options,
                                                            colex_stop_check check,
                                                            void *context);

void colex_autocomplete_options_free(struct colex_autocomplete_options *options);

// Starts on the results for a search box into which `text` has been typed, best first. The words
// may come in any order and have typos. `text` may have 1,000 bytes and 50 words. `options` may be
// null, and may be freed at once.
//
// An entry's ranges are its highlights. For a record, its key is the main name: see also
// `colex_entry_alias` and `colex_entry_column`.
enum colex_status colex_autocomplete(const struct colex_dictionary *dictionary,
                                     const void *text,
                                     size_t text_len,
                                     const struct colex_autocomplete_options *options,
                                     struct colex_iterator **out);

// Stores the id of each of `count` keys in `ids`, or `COLEX_NO_ID` if it is absent.
enum colex_status colex_id_many(const struct colex_dictionary *dictionary,
                                const struct colex_string *keys,
                                size_t count,
                                uint64_t *ids);

// Stores in `found` a 1 for each of `count` keys that is there, and a 0 for each that is not.
enum colex_status colex_contains_many(const struct colex_dictionary *dictionary,
                                      const struct colex_string *keys,
                                      size_t count,
                                      uint8_t *found);

// Like `colex_contains_many`, and also stores in `values` what `colex_get` would. The value of an
// absent key is all zeros.
enum colex_status colex_get_many(const struct colex_dictionary *dictionary,
                                 const struct colex_string *keys,
                                 size_t count,
                                 struct colex_value *values,
                                 uint8_t *found);

// Starts on a dictionary of `kind` in memory. `options` is 0 for the defaults.
enum colex_status colex_builder_new(uint32_t kind, uint32_t options, struct colex_builder **out);

// Starts a dictionary that will be saved at `path`. Unless `memory` is 0, the build uses at most
// that many bytes, and sorts the rest in a temporary file beside `path`.
enum colex_status colex_builder_new_file(uint32_t kind,
                                         uint32_t options,
                                         const char *path,
                                         uint64_t memory,
                                         struct colex_builder **out);

// Starts a dictionary of records for `colex_autocomplete`, in memory. It will be a map to text with a
// word index, in which every name and alias is a key. `options` is 0 for the defaults.
enum colex_status colex_builder_new_records(uint32_t options,
                                            struct colex_builder **out);

// Adds a key to a set.
enum colex_status colex_builder_add_key(struct colex_builder *builder,
                                        const void *key,
                                        size_t key_len);

// Adds a key and its value to a map.
enum colex_status colex_builder_add_entry(struct colex_builder *builder,
                                          const void *key,
                                          size_t key_len,
                                          const struct colex_value *value);

// Adds a key, its value and the weight of that to a builder with `COLEX_WEIGHTS`.
enum colex_status colex_builder_add_weighted(struct colex_builder *builder,
                                             const void *key,
                                             size_t key_len,
                                             const struct colex_value *value,
                                             double weight);

// Builds the dictionary, and puts its file in place if it has one. The builder can then only be freed.
enum colex_status colex_builder_finish(struct colex_builder *builder,
                                       struct colex_dictionary **out);

void colex_builder_free(struct colex_builder *builder);

// Counts the keys that meet `query`.
enum colex_status colex_count_keys(const struct colex_dictionary *dictionary,
                                   const struct colex_query *query,
                                   uint64_t *count);

// Counts the trie nodes, that is the distinct prefixes of keys, that end in `pattern`.
enum colex_status colex_count_nodes(const struct colex_dictionary *dictionary,
                                    const void *pattern,
                                    size_t pattern_len,
                                    uint64_t *count);

// Counts how often `pattern` occurs in all keys, overlapping occurrences included.
enum colex_status colex_count_occurrences(const struct colex_dictionary *dictionary,
                                          const void *pattern,
                                          size_t pattern_len,
                                          uint64_t *count);

// Maps the file at `path`, which must not be changed in place meanwhile. `options` may be 0.
enum colex_status colex_open(const char *path, uint32_t options, struct colex_dictionary **out);

// Reads a file in memory, at any alignment and without copying it. The bytes must stay as they are
// until the dictionary, and every dictionary and iterator that was made from it, has been freed.
enum colex_status colex_open_bytes(const void *bytes,
                                   size_t len,
                                   uint32_t options,
                                   struct colex_dictionary **out);

// Makes the same dictionary in a form that takes more memory and is faster at everything.
enum colex_status colex_unpack(const struct colex_dictionary *dictionary,
                               struct colex_dictionary **out);

// Like `colex_unpack`, but makes only what a file of `preset` has, which is 0 or one of the
// `COLEX_PRESET_` options. With `COLEX_PRESET_BALANCED`, all but substring search is at full speed.
enum colex_status colex_unpack_as(const struct colex_dictionary *dictionary,
                                  uint32_t preset,
                                  struct colex_dictionary **out);

void colex_dictionary_free(struct colex_dictionary *dictionary);

// Writes the dictionary's file to `path`, all or nothing.
enum colex_status colex_save(const struct colex_dictionary *dictionary, const char *path);

// Lends the bytes of the dictionary's file, until the dictionary is freed.
enum colex_status colex_bytes(const struct colex_dictionary *dictionary,
                              const void **bytes,
                              size_t *len);

// Checks every rule of the format.
enum colex_status colex_verify(const struct colex_dictionary *dictionary);

// Tells which of the `COLEX_KIND_` constants it has.
enum colex_status colex_kind(const struct colex_dictionary *dictionary, uint32_t *kind);

// Tells the number of keys.
enum colex_status colex_len(const struct colex_dictionary *dictionary, uint64_t *len);

// Returns `COLEX_OK` if the key is there, and `COLEX_NOT_FOUND` if not.
enum colex_status colex_contains(const struct colex_dictionary *dictionary,
                                 const void *key,
                                 size_t key_len);

// Finds the value of a key, or the first of several. Bytes are lent until the dictionary is freed.
// Text has to be decoded, so a map to text needs `colex_get_text`.
enum colex_status colex_get(const struct colex_dictionary *dictionary,
                            const void *key,
                            size_t key_len,
                            struct colex_value *value);

// Copies the value of a key in a map to text or to bytes into `buffer`, and stores its length.
enum colex_status colex_get_text(const struct colex_dictionary *dictionary,
                                 const void *key,
                                 size_t key_len,
                                 void *buffer,
                                 size_t capacity,
                                 size_t *len);

// Finds the id of a key: its rank in byte order, from 0.
enum colex_status colex_id(const struct colex_dictionary *dictionary,
                           const void *key,
                           size_t key_len,
                           uint64_t *id);

// Copies the key with `id` into `buffer`, without a NUL, and stores its length.
enum colex_status colex_key(const struct colex_dictionary *dictionary,
                            uint64_t id,
                            void *buffer,
                            size_t capacity,
                            size_t *len);

// Starts on the keys that meet `query`, in an `order`. The query may be freed at once.
enum colex_status colex_find(const struct colex_dictionary *dictionary,
                             const struct colex_query *query,
                             uint32_t order,
                             struct colex_iterator **out);

// Starts on the keys that start with `prefix`, in byte order. `options` are those of a query.
enum colex_status colex_list(const struct colex_dictionary *dictionary,
                             const void *prefix,
                             size_t prefix_len,
                             uint32_t options,
                             struct colex_iterator **out);

// Starts on the keys that contain `pattern`, in byte order.
enum colex_status colex_search(const struct colex_dictionary *dictionary,
                               const void *pattern,
                               size_t pattern_len,
                               uint32_t options,
                               struct colex_iterator **out);

// Starts an iterator over the keys within `edits` edits of `word`, nearest first.
enum colex_status colex_suggest(const struct colex_dictionary *dictionary,
                                const void *word,
                                size_t word_len,
                                uint32_t edits,
                                uint32_t options,
                                struct colex_iterator **out);

// Starts on the entries of a search box into which `text` has been typed, the best first. They have
// highlights as their ranges. `query` has further conditions, and may have none.
enum colex_status colex_typeahead(const struct colex_dictionary *dictionary,
                                  const void *text,
                                  size_t text_len,
                                  const struct colex_query *query,
                                  struct colex_iterator **out);

// Starts on the places where keys that meet `query` occur in `text`, which is copied. Each entry has
// its place as its one range.
enum colex_status colex_scan(const struct colex_dictionary *dictionary,
                             const void *text,
                             size_t text_len,
                             const struct colex_query *query,
                             uint32_t mode,
                             struct colex_iterator **out);

// Stores the next entry, or returns `COLEX_NOT_FOUND` or `COLEX_STOPPED` from now on.
enum colex_status colex_next(struct colex_iterator *iterator, struct colex_entry *entry);

// Tells the id of the last entry's key, in the time of one lookup.
enum colex_status colex_entry_id(const struct colex_iterator *iterator, uint64_t *id);

// Tells the weight of the last entry. In a map to numbers that is its value, perhaps rounded.
enum colex_status colex_entry_weight(const struct colex_iterator *iterator, double *weight);

// Lends the ranges of the last entry, as long as its key. Those of `colex_autocomplete` and
// `colex_typeahead` are its highlights, and that of `colex_scan` is its place in the text. Other
// entries have none. If an alias matched, the highlights are ranges of that alias.
enum colex_status colex_entry_ranges(const struct colex_iterator *iterator,
                                     const struct colex_range **ranges,
                                     size_t *count);

void colex_iterator_free(struct colex_iterator *iterator);

// Makes a query that every key meets. `options` may be 0.
enum colex_status colex_query_new(uint32_t options, struct colex_query **out);

// Adds a condition. Only those with `NEAR` in their names look at `edits`, which is at most 15.
enum colex_status colex_query_add(struct colex_query *query,
                                  uint32_t condition,
                                  const void *text,
                                  size_t text_len,
                                  uint32_t edits);

// Limits each later use of the query to this many `seconds`, counted from the call that takes it.
// That call, or `colex_next` on its iterator, then returns `COLEX_STOPPED`.
enum colex_status colex_query_set_timeout(struct colex_query *query, double seconds);

// Lets `check` cancel each later use of the query, with the same effect as a timeout. It is called
// with `context`, which has to outlive the query and its iterators. A null `check` removes it.
enum colex_status colex_query_set_stop_check(struct colex_query *query,
                                             colex_stop_check check,
                                             void *context);

void colex_query_free(struct colex_query *query);

// Adds a record to a builder from `colex_builder_new_records`. `weight` may be null. Several records
// may have the same name.
enum colex_status colex_builder_add_record(struct colex_builder *builder,
                                           const void *name,
                                           size_t name_len,
                                           const double *weight,
                                           const struct colex_field *fields,
                                           size_t field_count);

// Starts on the records whose main name or one of whose aliases meets `query`. Each comes once, under
// its main name. The query may be freed at once.
enum colex_status colex_find_records(const struct colex_dictionary *dictionary,
                                     const struct colex_query *query,
                                     struct colex_iterator **out);

// Lends the alias by which the last entry was found, for as long as its key. A NUL follows it.
// Returns `COLEX_NOT_FOUND` if the key itself matched.
enum colex_status colex_entry_alias(const struct colex_iterator *iterator,
                                    const char **alias,
                                    size_t *len);

// Lends the value column with `index` of the last entry's record, for as long as its key. A NUL follows
// its text. Returns `COLEX_NOT_FOUND` after the last column.
enum colex_status colex_entry_column(const struct colex_iterator *iterator,
                                     size_t index,
                                     struct colex_field *column);

// Describes the last error in this thread. The text lasts until the next one, and is never null.
const char *colex_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* COLEX_H */
