// What queries answer with, and how each answer is read from a cursor.

import type { Integer } from "./types.js";
import type { Cursor } from "./wasm/reader.js";

/** A key with one of its values. A number is its own weight. */
export interface Entry<V> {
  key: string;
  value: V;
  weight: Integer | undefined;
}

/** An entry with its edit distance from the query. */
export interface Suggestion<V> extends Entry<V> {
  distance: number;
}

/** An entry of a search box. `key.slice(start, end)` is the text to show in bold for each highlight. */
export interface Match<V> extends Entry<V> {
  highlights: [start: number, end: number][];
}

/** A result of `autocomplete`. For a record, `key` is its main name. */
export interface RecordMatch<V> extends Match<V> {
  /** The other name that matched, if one did. The highlights are then ranges of this. */
  alias: string | undefined;
  /** A record's value columns by name. It is `undefined` in a dictionary without records. */
  values: Record<string, string> | undefined;
}

/** An entry whose key is `text.slice(start, end)`, apart from the ignored differences. */
export interface Occurrence<V> extends Entry<V> {
  start: number;
  end: number;
}

export function nextKey(cursor: Cursor): string | undefined {
  return cursor.next_key() ? (cursor.key() as string) : undefined;
}

/** Returns a step through each value of a limited number of keys. */
export function pairsOfKeys<V>(limit: number): (cursor: Cursor) => [string, V] | undefined {
  let keys = 0;
  let lastKey: string | undefined;
  return (cursor) => {
    const pair = nextPair<V>(cursor);
    if (pair?.[0] !== lastKey) keys += 1;
    lastKey = pair?.[0];
    return keys <= limit ? pair : undefined;
  };
}

function nextPair<V>(cursor: Cursor): [string, V] | undefined {
  return cursor.next_value() ? [cursor.key() as string, cursor.value() as V] : undefined;
}

export function nextEntry<V>(cursor: Cursor): Entry<V> | undefined {
  const pair = nextPair<V>(cursor);
  return pair && { key: pair[0], value: pair[1], weight: cursor.weight() as Integer | undefined };
}

export function nextSuggestion<V>(cursor: Cursor): Suggestion<V> | undefined {
  const entry = nextEntry<V>(cursor);
  return entry && { ...entry, distance: cursor.distance() };
}

export function nextMatch<V>(cursor: Cursor): Match<V> | undefined {
  const entry = nextEntry<V>(cursor);
  return entry && { ...entry, highlights: rangesOf(cursor) };
}

export function nextRecordMatch<V>(cursor: Cursor): RecordMatch<V> | undefined {
  const match = nextMatch<V>(cursor);
  const namesAndValues = cursor.record_values() as string[] | undefined;
  const values = namesAndValues && Object.fromEntries(pairsIn(namesAndValues));
  return match && { ...match, alias: cursor.alias() as string | undefined, values };
}

export function nextOccurrence<V>(cursor: Cursor): Occurrence<V> | undefined {
  const entry = nextEntry<V>(cursor);
  const [start, end] = rangesOf(cursor)[0] ?? [0, 0];
  return entry && { ...entry, start, end };
}

function rangesOf(cursor: Cursor): [number, number][] {
  return pairsIn(cursor.ranges());
}

/** Returns the items of `flat` two by two. */
function pairsIn<T>(flat: ArrayLike<T>): [T, T][] {
  return Array.from({ length: flat.length / 2 }, (_, pair) => [flat[2 * pair] as T, flat[2 * pair + 1] as T]);
}
