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

// The options of a builder, which you combine with `|`. Use at most one preset. Presets trade file
// size for speed.
#define COLEX_PRESET_SMALL 1

#define COLEX_PRESET_FAST 2

#define COLEX_PRESET_TINY 4

#define COLEX_PRESET_BALANCED 8

// Use at most one of these to say what a repeated key keeps. By default, two different values are
// an error.
#define COLEX_DUPLICATES_FIRST 16

#define COLEX_DUPLICATES_LAST 32

#define COLEX_DUPLICATES_SUM 64

#define COLEX_DUPLICATES_ALL 128

// A set is smaller without ids.
#define COLEX_NO_IDS 256

// Adds tables that make counts fast for any pattern. The fast preset includes them.
#define COLEX_COUNTS 512

// Stores a weight with each value of a map to bytes or text. Rankings sort by it.
#define COLEX_WEIGHTS 1024

// Stores the index that `colex_autocomplete` otherwise builds in memory on first use.
#define COLEX_WORD_INDEX 2048

// Does not split a large dictionary into parts. This cannot be combined with a memory limit.
#define COLEX_ONE_PART 4096

// An option for opening that skips the checksums, so that a large file opens immediately. A
// damaged file may then give wrong answers, but cannot crash the program.
#define COLEX_NO_CHECKSUMS 1

// The order of an iterator's results. Ties are in byte order, and string values without weights
// all tie.
#define COLEX_BY_KEY 0

// The highest value or weight comes first.
#define COLEX_BY_VALUE 1

// The smallest distance comes first, and then the highest value.
#define COLEX_BY_DISTANCE 2

// What a scan reports: either every occurrence, or only the longest at the leftmost position,
// after which it continues from that occurrence's end.
#define COLEX_SCAN_ALL 0

#define COLEX_SCAN_LONGEST 1

// The options of a query, which you combine with `|`. Case is ignored using Unicode's simple case
// folding.
#define COLEX_IGNORE_CASE 1

// This also ignores strokes, and whether a character is composed.
#define COLEX_IGNORE_ACCENTS 2

// Swapping two adjacent characters counts as two edits instead of one.
#define COLEX_NO_SWAPS 4

// This ignores case, accents, and other differences that people do not type. For example, `ss`
// finds a sharp s.
#define COLEX_LOOSE 8

// A match may neither start nor end within a word.
#define COLEX_WHOLE_WORDS 16

// The conditions of a query. The first four require the key to equal the text, start with it, end
// with it, or contain it.
#define COLEX_EQUALS 0

#define COLEX_STARTS_WITH 1

#define COLEX_ENDS_WITH 2

#define COLEX_CONTAINS 3

// The text starts or ends with the key. The key's distance is the number of bytes left over.
#define COLEX_PREFIX_OF 4

#define COLEX_SUFFIX_OF 5

// The text is a glob that matches the whole key, or a regular expression that matches in it.
#define COLEX_GLOB 6

#define COLEX_REGEX 7

// The key, or some prefix of it, is within the given number of edits of the text. The number of
// edits is the key's distance.
#define COLEX_NEAR 8

#define COLEX_STARTS_NEAR 9

// The key comes after the text in byte order. Use this to get the next page of `COLEX_BY_KEY`.
#define COLEX_AFTER 10

// The key does not contain the text.
#define COLEX_EXCLUDES 11

// The key contains something within the given number of edits of the text. The number of edits is
// the key's distance.
#define COLEX_CONTAINS_NEAR 12

// Matches must start and end next to the text, which is a separator such as `.` or `/`.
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

// The result of a call. Errors are negative, and later releases may add more of them.
typedef enum colex_status {
  COLEX_OK = 0,
  // The key or the id is absent, or the iterator has ended. This is not an error.
  COLEX_NOT_FOUND = 1,
  COLEX_NULL_POINTER = -1,
  // An argument, a query or an entry is malformed, or exceeds a limit.
  COLEX_INVALID = -2,
  // The operating system refused to read or write a file.
  COLEX_IO = -3,
  // The bytes are not a colex file, or break a rule of its format.
  COLEX_DAMAGED = -4,
  // The file needs a later release.
  COLEX_UNSUPPORTED = -5,
  // The dictionary has a different type of values, or has no ids.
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

// The results of a query, which are found on demand. A key is returned once for each of its
// values.
typedef struct colex_iterator colex_iterator;

// A list of conditions. A key matches if it meets all of them.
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

// A key and one of its values. Their bytes are valid until the iterator advances or is freed.
typedef struct colex_entry {
  // The key is followed by a NUL that `key_len` does not count. It may also contain NULs.
  const char *key;
  size_t key_len;
  // The distance from the query's first condition with `NEAR` in its name, or else from its
  // first `COLEX_PREFIX_OF` or `COLEX_SUFFIX_OF`. If the query has none of those, it is 0.
  uint32_t distance;
  struct colex_value value;
} colex_entry;

// A range of bytes that includes `start` and excludes `end`.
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

// The version of the library that is running, such as "0.1.2".
const char *colex_version(void);

// Creates options without filters. `flags` is 0 or `COLEX_NO_TYPOS`.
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

// Starts an iterator over the results for a search box into which `text` has been typed, best
// first. The words may come in any order and have typos. `text` may have up to 1,000 bytes and 50
// words. `options` may be null, and may be freed as soon as this returns.
//
// An entry's ranges are its highlights. For a record, its key is the main name: see also
// `colex_entry_alias` and `colex_entry_value`.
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

// Sets each element of `found` to 1 if that key is present, and to 0 if it is not.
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

// Starts a dictionary of `kind` in memory. `options` is 0 for the defaults.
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

// Adds a key with a value and a weight. The builder must have `COLEX_WEIGHTS`.
enum colex_status colex_builder_add_weighted(struct colex_builder *builder,
                                             const void *key,
                                             size_t key_len,
                                             const struct colex_value *value,
                                             double weight);

// Builds the dictionary, and saves it if the builder has a path. Afterwards you can only free the
// builder.
enum colex_status colex_builder_finish(struct colex_builder *builder,
                                       struct colex_dictionary **out);

void colex_builder_free(struct colex_builder *builder);

// Counts the keys that match `query`.
enum colex_status colex_count_keys(const struct colex_dictionary *dictionary,
                                   const struct colex_query *query,
                                   uint64_t *count);

// Counts the distinct prefixes of keys (the trie nodes) that end with `pattern`.
enum colex_status colex_count_nodes(const struct colex_dictionary *dictionary,
                                    const void *pattern,
                                    size_t pattern_len,
                                    uint64_t *count);

// Counts how often `pattern` occurs in all keys, overlapping occurrences included.
enum colex_status colex_count_occurrences(const struct colex_dictionary *dictionary,
                                          const void *pattern,
                                          size_t pattern_len,
                                          uint64_t *count);

// Maps the file at `path` into memory. It must not be changed in place while it is open. `options`
// may be 0.
enum colex_status colex_open(const char *path, uint32_t options, struct colex_dictionary **out);

// Opens a file that is held in memory. The bytes may have any alignment, and are not copied. They
// must not change until you have freed the dictionary, and every dictionary and iterator made from
// it.
enum colex_status colex_open_bytes(const void *bytes,
                                   size_t len,
                                   uint32_t options,
                                   struct colex_dictionary **out);

// Creates a faster form of the same dictionary, which takes more memory.
enum colex_status colex_unpack(const struct colex_dictionary *dictionary,
                               struct colex_dictionary **out);

// Like `colex_unpack`, but only builds what a file with `preset` would have. `preset` is 0 or one
// of the `COLEX_PRESET_` options. With `COLEX_PRESET_BALANCED`, everything except substring search
// runs at full speed.
enum colex_status colex_unpack_as(const struct colex_dictionary *dictionary,
                                  uint32_t preset,
                                  struct colex_dictionary **out);

void colex_dictionary_free(struct colex_dictionary *dictionary);

// Writes the dictionary's file to `path` atomically.
enum colex_status colex_save(const struct colex_dictionary *dictionary, const char *path);

// Gets the bytes of the dictionary's file. They are valid until the dictionary is freed.
enum colex_status colex_bytes(const struct colex_dictionary *dictionary,
                              const void **bytes,
                              size_t *len);

// Checks every rule of the format.
enum colex_status colex_verify(const struct colex_dictionary *dictionary);

// Gets the kind of dictionary, which is one of the `COLEX_KIND_` constants.
enum colex_status colex_kind(const struct colex_dictionary *dictionary, uint32_t *kind);

// Gets the number of keys.
enum colex_status colex_len(const struct colex_dictionary *dictionary, uint64_t *len);

// Returns `COLEX_OK` if the key is present, and `COLEX_NOT_FOUND` if it is not.
enum colex_status colex_contains(const struct colex_dictionary *dictionary,
                                 const void *key,
                                 size_t key_len);

// Gets the value of a key, or its first value if it has several. A value's bytes are valid until
// the dictionary is freed. Text has to be decoded, so for a map to text, use `colex_get_text`.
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

// Gets the id of a key, which is its position in byte order, counted from 0.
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

// Starts an iterator over the keys that match `query`, in the given `order`. The query may be
// freed as soon as this returns.
enum colex_status colex_find(const struct colex_dictionary *dictionary,
                             const struct colex_query *query,
                             uint32_t order,
                             struct colex_iterator **out);

// Starts an iterator over the keys that start with `prefix`, in byte order. `options` are those of
// a query.
enum colex_status colex_list(const struct colex_dictionary *dictionary,
                             const void *prefix,
                             size_t prefix_len,
                             uint32_t options,
                             struct colex_iterator **out);

// Starts an iterator over the keys that contain `pattern`, in byte order.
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

// Starts an iterator over the entries for a search box into which `text` has been typed, best
// first. An entry's ranges are its highlights. `query` adds further conditions, and may be empty.
enum colex_status colex_typeahead(const struct colex_dictionary *dictionary,
                                  const void *text,
                                  size_t text_len,
                                  const struct colex_query *query,
                                  struct colex_iterator **out);

// Starts an iterator over the occurrences in `text` of the keys that match `query`. The text is
// copied. Each entry has one range, which is its position in the text.
enum colex_status colex_scan(const struct colex_dictionary *dictionary,
                             const void *text,
                             size_t text_len,
                             const struct colex_query *query,
                             uint32_t mode,
                             struct colex_iterator **out);

// Gets the next entry. Once it has returned `COLEX_NOT_FOUND` or `COLEX_STOPPED`, it keeps doing
// so.
enum colex_status colex_next(struct colex_iterator *iterator, struct colex_entry *entry);

// Gets the id of the last entry's key. This takes one lookup.
enum colex_status colex_entry_id(const struct colex_iterator *iterator, uint64_t *id);

// Gets the weight of the last entry. In a map to numbers, that is its value, possibly rounded.
enum colex_status colex_entry_weight(const struct colex_iterator *iterator, double *weight);

// Gets the ranges of the last entry, which are valid as long as its key. For `colex_autocomplete`
// and `colex_typeahead` they are the highlights, and for `colex_scan` the position in the text.
// Other entries have no ranges. If an alias matched, the highlights refer to that alias.
enum colex_status colex_entry_ranges(const struct colex_iterator *iterator,
                                     const struct colex_range **ranges,
                                     size_t *count);

void colex_iterator_free(struct colex_iterator *iterator);

// Creates a query that matches every key. `options` may be 0.
enum colex_status colex_query_new(uint32_t options, struct colex_query **out);

// Adds a condition. `edits` may be up to 15, and is only used by the conditions with `NEAR` in
// their names.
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

// Starts an iterator over the records whose main name or any alias matches `query`. Each record is
// returned once, under its main name. The query may be freed as soon as this returns.
enum colex_status colex_find_records(const struct colex_dictionary *dictionary,
                                     const struct colex_query *query,
                                     struct colex_iterator **out);

// Gets the alias by which the last entry was found. It is followed by a NUL, and is valid as long
// as the entry's key. Returns `COLEX_NOT_FOUND` if the main name matched.
enum colex_status colex_entry_alias(const struct colex_iterator *iterator,
                                    const char **alias,
                                    size_t *len);

// Gets the value with `index` of the last entry's record. Its text is followed by a NUL, and is
// valid as long as the entry's key. Returns `COLEX_NOT_FOUND` after the last value.
enum colex_status colex_entry_value(const struct colex_iterator *iterator,
                                    size_t index,
                                    struct colex_field *value);

// Describes the last error in this thread. The text lasts until the next one, and is never null.
const char *colex_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* COLEX_H */
