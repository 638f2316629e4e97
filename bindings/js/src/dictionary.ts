// A dictionary and its queries.

import * as answers from "./answers.js";
import type { Match, Occurrence, RecordMatch, Suggestion } from "./answers.js";
import { given, ofBounds, ofSearch, withFilters, withQuery } from "./options.js";
import type * as options from "./options.js";
import { Cursors, Results, type Step } from "./results.js";
import { bytesOf, type Text } from "./text.js";
import { checkOptions, whole, type Integer, type Preset, type Value, type ValueKind } from "./types.js";
import type { Cursor, Handle } from "./wasm/reader.js";

/** The default number of results of a ranking. */
const SHOWN = 10;

// Some browsers lack this symbol. Compilers that translate `using` for them take the other.
const dispose: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");

/** A read-only set of strings, or a map from them to values `V`. Use `open` to get one. */
export class Dictionary<V extends Value = Value> implements Iterable<string> {
  readonly #handle: Handle;
  readonly #cursors = new Cursors();
  #isClosed = false;

  /** @internal */
  constructor(handle: Handle) {
    this.#handle = handle;
  }

  get #open(): Handle {
    this.#cursors.check();
    return this.#handle;
  }

  /** The number of keys. */
  get size(): Integer {
    return this.#open.size() as Integer;
  }

  /** "set", or what the keys map to. */
  get kind(): "set" | ValueKind {
    return this.#open.kind() as "set" | ValueKind;
  }

  /** The size of its file. */
  get byteLength(): number {
    return this.#open.byte_length();
  }

  has(key: Text): boolean {
    return this.#open.has(bytesOf(key));
  }

  /** Returns the value of `key`, or its first value if it has several. */
  get(key: Text): V | undefined {
    return this.#open.get(bytesOf(key)) as V | undefined;
  }

  /** Returns all values of `key`: none if it is absent. */
  getAll(key: Text): V[] {
    return this.#open.get_all(bytesOf(key)) as V[];
  }

  /** Returns the id of `key`: its position when the keys are sorted by their UTF-8 bytes. */
  id(key: Text): Integer | undefined {
    return this.#open.id(bytesOf(key)) as Integer | undefined;
  }

  /** Returns the key that has `id`. */
  key(id: Integer): string | undefined {
    const [handle, exact] = [this.#open, BigInt(id)];
    return exact === BigInt.asUintN(64, exact) ? (handle.key(exact) as string | undefined) : undefined;
  }

  [Symbol.iterator](): Results<string> {
    return this.keys();
  }

  /** Yields all keys in order, or those of a range. */
  keys(range: options.RangeOptions = {}): Results<string> {
    return this.#list(range, answers.nextKey, range.limit);
  }

  /** Like `keys`, but yields each key with each of its values. */
  entries(range: options.RangeOptions = {}): Results<[key: string, value: V]> {
    return this.#list(range, answers.pairsOfKeys<V>(whole(range.limit ?? Infinity, "limit", Infinity)));
  }

  /** Yields the keys that contain `text`, or each of several, in order. */
  search(text: Text | readonly Text[], further: options.SearchOptions = {}): Results<string> {
    return this.#find(ofSearch(text, further), further, "key", answers.nextKey, further.limit);
  }

  /** Returns the number of keys that `search` yields. It is fastest for one exact text. */
  count(text: Text | readonly Text[], further: options.CountOptions = {}): Integer {
    const handle = this.#open;
    return withQuery(ofSearch(text, further), further, (query) => handle.count(query, further.timeout) as Integer);
  }

  /** Returns how often `text` occurs in all keys, overlapping occurrences included. */
  countOccurrences(text: Text, further: options.Timed = {}): Integer {
    return this.#open.count_occurrences(bytesOf(text), further.timeout) as Integer;
  }

  /** Returns the number of distinct prefixes of keys (trie nodes) that end with `text`. */
  countNodes(text: Text, further: options.Timed = {}): Integer {
    return this.#open.count_nodes(bytesOf(text), further.timeout) as Integer;
  }

  /** Returns the keys that `text` starts with, shortest first. */
  prefixes(text: Text, further: options.AffixOptions = {}): string[] {
    return this.#affixes(["prefix_of", text], further);
  }

  /** Returns the keys that `text` ends with, shortest first. */
  suffixes(text: Text, further: options.AffixOptions = {}): string[] {
    return this.#affixes(["suffix_of", text], further);
  }

  /** Returns the entries for a misspelt `word`: the nearest first, then by weight. */
  suggest(word: Text, further: options.SuggestOptions = {}): Suggestion<V>[] {
    return this.#nearest(["near", word, further.distance ?? 2], further);
  }

  /** Returns the entries whose keys start with `prefix`, the highest weight first, or else in order. */
  complete(prefix: Text, further: options.CompleteOptions = {}): Suggestion<V>[] {
    const { fuzzy = 0 } = further;
    return this.#nearest([fuzzy ? "starts_near" : "starts_with", prefix, fuzzy], further);
  }

  /**
   * Returns the entries of a search box into which `text` has been typed, the best first.
   *
   * First come the keys that equal it, loosely or not. Then come those in which every typed word
   * starts a word, those that contain every word, and those whose start is a typo away. Within a
   * group the higher weight wins, then a key that starts with the text, then the shorter key.
   */
  typeahead(text: Text, page: options.TypeaheadOptions = {}): Match<V>[] {
    return this.#page(() => this.#open.typeahead(bytesOf(text), page.timeout), answers.nextMatch<V>, page);
  }

  /**
   * Returns the results for a search box into which `text` has been typed, best first.
   *
   * The words may come in any order, and each may be unfinished or have a typo. It throws if `text`
   * has more than 1,000 bytes or 50 words. Unless the file stores a word index, the first call
   * builds one in memory.
   */
  autocomplete(text: Text, further: options.AutocompleteOptions = {}): RecordMatch<V>[] {
    checkOptions(further, ["limit", "offset", "typos", "where", "timeout"]);
    const start = () =>
      withFilters(further, (filters) => this.#open.autocomplete(bytesOf(text), filters, further.timeout));
    return this.#page(start, answers.nextRecordMatch<V>, further);
  }

  /** Returns the records that have `name` as their main name or as an alias, in that order. */
  findRecords(name: Text, further: options.Ignoring & options.Timed = {}): RecordMatch<V>[] {
    checkOptions(further, ["ignoreCase", "ignoreAccents", "loose", "timeout"]);
    return [...this.#find([["equals", name]], further, "records", answers.nextRecordMatch<V>)];
  }

  /** Yields an entry wherever its key occurs in `text`. */
  scan(text: string, further: options.ScanOptions = {}): Results<Occurrence<V>> {
    const { longest = false, timeout } = further;
    const start = () =>
      withQuery([], further, (query) => this.#open.scan(bytesOf(text), query, longest, timeout));
    return new Results(this.#cursors, start, answers.nextOccurrence<V>);
  }

  /**
   * Returns the same dictionary in a form that takes more memory and is faster. The two share the
   * file's bytes, and each is closed by itself.
   */
  unpack(preset: Preset = "fast"): Dictionary<V> {
    return new Dictionary(this.#open.unpack(preset));
  }

  /** Frees the memory without waiting for the garbage collector. Its queries and iterators then throw. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#cursors.close();
    this.#handle.free();
  }

  /** The same as `close`, for `using`. */
  declare [Symbol.dispose]: () => void;

  static {
    this.prototype[dispose] = function (this: Dictionary): void {
      this.close();
    };
  }

  #page<T>(start: () => Cursor, step: Step<T>, { limit = SHOWN, offset = 0 }: options.TypeaheadOptions): T[] {
    const end = whole(offset, "offset") + whole(limit, "limit", Infinity);
    return [...new Results(this.#cursors, start, step, end)].slice(offset);
  }

  #list<T>(range: options.RangeOptions, step: Step<T>, limit?: number): Results<T> {
    const { prefix = "", reverse = false, timeout } = range;
    if (range.ignoreCase === true || range.ignoreAccents === true || range.loose === true) {
      if (reverse) throw new TypeError("a listing that ignores something cannot be reversed");
      return this.#find([["starts_with", prefix], ...ofBounds(range)], range, "key", step, limit);
    }
    const start = () =>
      withQuery(ofBounds(range), {}, (bounds) => this.#open.list(bytesOf(prefix), bounds, reverse, timeout));
    return new Results(this.#cursors, start, step, limit);
  }

  #find<T>(
    conditions: options.Condition[],
    flags: options.Flags,
    order: "key" | "length" | "distance" | "records",
    step: Step<T>,
    limit?: number,
  ): Results<T> {
    const start = () => withQuery(conditions, flags, (query) => this.#open.find(query, order, flags.timeout));
    return new Results(this.#cursors, start, step, limit);
  }

  #affixes(condition: options.Condition, further: options.AffixOptions): string[] {
    const conditions = [condition, ...given({ boundary: further.boundary })];
    return [...this.#find(conditions, further, "length", answers.nextKey)];
  }

  #nearest(condition: options.Condition, further: options.SuggestOptions): Suggestion<V>[] {
    const [flags, limit] = [{ ...further, swaps: true }, further.limit ?? SHOWN];
    return [...this.#find([condition], flags, "distance", answers.nextSuggestion<V>, limit)];
  }
}
