/** Building the file of a dictionary. Its bytes are those that the `colex` command writes. */

import { starter } from "./source.js";
import { bytesOf, isBytes, textOf, type Text } from "./text.js";
import { whole, type Integer, type Preset, type ValueKind } from "./types.js";
import * as glue from "./wasm/builder.js";

/** A key of a set, or a key and its value. A string may have a weight, by which it is ranked. */
export type Item =
  | Text
  | readonly [key: Text, value: Integer | Text]
  | readonly [key: Text, value: Text, weight: Integer];

export interface BuildOptions {
  /** It trades size for speed. `"tiny"` is the smallest download, to be unpacked after opening. */
  preset?: Preset;
  /** By default the entries decide. */
  values?: ValueKind;
  /** What a repeated key keeps. By default two different values are an error. */
  duplicates?: "reject" | "first" | "last" | "sum" | "all";
  /** A set without ids is smaller, and its `id` and `key` throw. */
  ids?: boolean;
  /** Whether it has the tables with which `countOccurrences` and `countNodes` find no hits. */
  counts?: boolean;
  /** It overrides how far the preset merges the trie. */
  width?: number;
}

const NO_BYTES = new Uint8Array();

const start = starter(new URL("./wasm/builder_bg.wasm", import.meta.url), glue);

/** Returns the file of a set or a map of `items`, which may come in any order. */
export async function build(
  items: Iterable<Item>,
  options: BuildOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const rows = rowsOf(items);
  const { preset = "default", duplicates = "reject", ids = true, counts, width } = options;
  const fields = rows[0]?.length ?? (options.values === undefined ? 1 : 2);
  const kind = options.values ?? (fields === 1 ? "set" : kindOf(rows.map((row) => row[1])));
  await start();
  const checkedWidth = width === undefined ? undefined : whole(width, "width");
  const builder = new glue.Builder(kind, preset, duplicates, fields === 3, ids, counts, checkedWidth);
  try {
    rows.forEach((row, index) => {
      try {
        if (row.length !== fields || fields > 3) throw new TypeError(`it has ${row.length} fields`);
        add(builder, kind, row);
      } catch (error) {
        if (error instanceof Error) error.message = `item ${index}: ${error.message}`;
        throw error;
      }
    });
    return builder.finish() as Uint8Array<ArrayBuffer>;
  } finally {
    builder.free();
  }
}

/** Returns the fields of each item. */
function rowsOf(items: Iterable<Item>): (readonly unknown[])[] {
  if (typeof items === "string" || typeof items[Symbol.iterator] !== "function") {
    throw new TypeError("expected an iterable of keys or entries, such as an array or a Map");
  }
  return Array.from(items, (item): readonly unknown[] => (Array.isArray(item) ? item : [item]));
}

/** Returns the narrowest kind of map that holds `values`. */
function kindOf(values: unknown[]): ValueKind {
  if (typeof values[0] === "string") return "text";
  if (isBytes(values[0])) return "bytes";
  if (!values.every(isExactInteger)) return "f64";
  return values.some((value) => value < 0) ? "i64" : "u64";
}

function isExactInteger(value: unknown): value is Integer {
  return typeof value === "bigint" || Number.isSafeInteger(value);
}

function add(builder: glue.Builder, kind: string, [key, value, weight]: readonly unknown[]): void {
  if (kind === "set") {
    builder.add(stored(key), NO_BYTES, undefined);
  } else if (kind === "text" || kind === "bytes") {
    builder.add(stored(key), stored(value), weight === undefined ? undefined : exact(weight));
  } else {
    builder.add(stored(key), NO_BYTES, kind === "f64" ? float(value) : exact(value));
  }
}

/** Returns the bytes of `text`, unless they would not give it back. */
function stored(text: unknown): Uint8Array {
  const bytes = bytesOf(text as Text);
  if (typeof text === "string" && /\p{Surrogate}/u.test(text) && textOf(bytes) !== text) {
    throw new RangeError(`${JSON.stringify(text)} has half of a character`);
  }
  return bytes;
}

/** Returns an integer as a bigint, and any other number as it is. */
function exact(number: unknown): Integer {
  if (isExactInteger(number)) return BigInt(number);
  if (typeof number !== "number") throw new TypeError(`expected a number, not ${typeof number}`);
  return number;
}

function float(number: unknown): number {
  const value = typeof number === "number" ? number : exact(number);
  const nearest = Number(value);
  if (typeof value === "bigint" && !(Number.isFinite(nearest) && BigInt(nearest) === value)) {
    throw new RangeError(`the integer ${value} would be rounded among floats`);
  }
  return nearest;
}
