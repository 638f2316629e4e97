// What queries answer with, and how each answer is read from a cursor.

import type { Integer } from "./types.js";
import type { Cursor } from "./wasm/reader.js";

/** A key with one of its values. A number is its own weight. */
export interface Entry<V> {
  key: string;
  value: V;
  weight: Integer | undefined;
}

/** An entry that is so many edits from what was asked. */
export interface Suggestion<V> extends Entry<V> {
  distance: number;
}

/** An entry of a search box. `key.slice(start, end)` is to be bold for each of its highlights. */
export interface Match<V> extends Entry<V> {
  highlights: [start: number, end: number][];
}

/** An entry whose key is `text.slice(start, end)`, but for what is ignored. */
export interface Occurrence<V> extends Entry<V> {
  start: number;
  end: number;
}

export function nextKey(cursor: Cursor): string | undefined {
  return cursor.next_key() ? (cursor.key() as string) : undefined;
}

/** Returns a step through each value of so many keys. */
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

export function nextOccurrence<V>(cursor: Cursor): Occurrence<V> | undefined {
  const entry = nextEntry<V>(cursor);
  const [start, end] = rangesOf(cursor)[0] ?? [0, 0];
  return entry && { ...entry, start, end };
}

function rangesOf(cursor: Cursor): [number, number][] {
  const offsets = cursor.ranges();
  const ranges: [number, number][] = [];
  for (let index = 0; index < offsets.length; index += 2) {
    ranges.push([offsets[index] ?? 0, offsets[index + 1] ?? 0]);
  }
  return ranges;
}
