// The options of queries, and the conditions that they stand for.

import { bytesOf, isBytes, itemsOfField, type Text } from "./text.js";
import { whole, type Field } from "./types.js";
import { Conditions, Filters } from "./wasm/reader.js";

export interface Timed {
  /**
   * The query throws an error named "TimeoutError" once this many milliseconds have passed since the
   * call. A lazy iterator throws it in place of its next answer.
   */
  timeout?: number;
}

/** What a query ignores. */
export interface Ignoring {
  ignoreCase?: boolean;
  /** Ignores accents, strokes, and whether a character is composed. */
  ignoreAccents?: boolean;
  /** Ignores case, accents, and other differences that people do not type. */
  loose?: boolean;
}

/** Keys are in the order of their UTF-8 bytes. `from` and `to` are inclusive, and the others exclusive. */
export interface Bounds {
  from?: Text;
  after?: Text;
  to?: Text;
  before?: Text;
}

export interface RangeOptions extends Timed, Ignoring, Bounds {
  prefix?: Text;
  /** This cannot be combined with ignoring case or accents. */
  reverse?: boolean;
  /** The maximum number of keys. Each comes with all its values. */
  limit?: number;
}

export interface CountOptions extends Timed, Ignoring, Bounds {
  prefix?: Text;
  suffix?: Text;
  /** A pattern for the whole key, with `*`, `?` and `[a-z]`. */
  glob?: Text;
  /** A key that contains one of these is left out. */
  exclude?: Text | readonly Text[];
  /** The whole key has to be within this many edits of each text. Swapping two neighbours is two. */
  fuzzy?: number;
  /** With `fuzzy`, a key only has to contain something that near. */
  anywhere?: boolean;
}

export interface SearchOptions extends CountOptions {
  limit?: number;
}

export interface AffixOptions extends Timed, Ignoring {
  /** A key has to end next to this separator, such as "/", or be the whole text. */
  boundary?: Text;
}

export interface SuggestOptions extends Timed, Ignoring {
  /** The maximum number of edits, by default 2. Swapping two adjacent characters is one edit. */
  distance?: number;
  /** The maximum number of results, by default 10. */
  limit?: number;
}

export interface CompleteOptions extends Timed, Ignoring {
  /** The edits that the prefix may need. Keys that need fewer come first. */
  fuzzy?: number;
  /** The maximum number of results, by default 10. */
  limit?: number;
}

export interface ScanOptions extends Timed, Ignoring {
  /** A key may neither start nor end within a word. */
  wholeWords?: boolean;
  /** Takes only the longest key at the leftmost position, and continues after its end. */
  longest?: boolean;
}

export interface TypeaheadOptions extends Timed {
  /** The maximum number of results, by default 10. */
  limit?: number;
  /** The number of results to skip, for a later page. */
  offset?: number;
}

export interface AutocompleteOptions extends TypeaheadOptions {
  /** Whether typos are forgiven, as they are by default. */
  typos?: boolean;
  /** For each filter column, the value that a record must have, or an array of allowed values. */
  where?: Readonly<Record<string, Field | readonly Field[]>>;
}

/** Lends `use` the options of `autocomplete` as the WebAssembly takes them. */
export function withFilters<T>(options: AutocompleteOptions, use: (filters: Filters) => T): T {
  const filters = new Filters(options.typos ?? true);
  try {
    for (const [column, allowed] of Object.entries(options.where ?? {})) {
      if (allowed === undefined) continue;
      filters.allow(column, undefined);
      for (const value of itemsOfField(allowed)) filters.allow(column, value);
    }
    return use(filters);
  } finally {
    filters.free();
  }
}

/** The name of a condition in Rust, its text, and a distance if it has one. */
export type Condition = readonly [name: string, text: Text, distance?: number];

export interface Flags extends Timed, Ignoring {
  swaps?: boolean;
  wholeWords?: boolean;
}

/** Lists a condition for each of `texts` that is given, by its name. */
export function given(texts: Record<string, Text | undefined>): Condition[] {
  return Object.entries(texts).flatMap(([name, text]) => (text === undefined ? [] : [[name, text]]));
}

export function ofBounds({ from, after, to, before }: Bounds): Condition[] {
  return given({ from, after, to, before });
}

export function ofSearch(texts: Text | readonly Text[], options: CountOptions): Condition[] {
  const { prefix, suffix, glob, exclude = [], fuzzy, anywhere = false } = options;
  if ("regex" in options) throw new TypeError("regular expressions are not supported");
  const near = anywhere ? "contains_near" : "near";
  return [
    ...each(texts).map((text): Condition => (fuzzy === undefined ? ["contains", text] : [near, text, fuzzy])),
    ...each(exclude).map((text): Condition => ["excludes", text]),
    ...given({ starts_with: prefix, ends_with: suffix, glob }),
    ...ofBounds(options),
  ].filter(([name, text]) => name !== "contains" || text !== "");
}

function each(texts: Text | readonly Text[]): readonly Text[] {
  return Array.isArray(texts) && !isBytes(texts) ? (texts as readonly Text[]) : [texts as Text];
}

/** Lends `use` the query of `list` and `flags`. */
export function withQuery<T>(list: Condition[], flags: Flags, use: (query: Conditions) => T): T {
  const { ignoreCase = false, ignoreAccents = false, loose = false } = flags;
  const { swaps = false, wholeWords = false } = flags;
  const query = new Conditions(ignoreCase, ignoreAccents, loose, swaps, wholeWords);
  try {
    for (const [name, text, distance = 0] of list) {
      query.add(name, bytesOf(text), whole(distance, "a number of edits"));
    }
    return use(query);
  } finally {
    query.free();
  }
}
