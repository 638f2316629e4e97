/** Building the file of a dictionary. Its bytes are those that the `colex` command writes. */

import { addEach, exact, isExactInteger, prepare, stored, type BuildOptions } from "./builder.js";
import { isBytes, type Text } from "./text.js";
import type { Integer, ValueKind } from "./types.js";
import * as glue from "./wasm/builder.js";

export type { BuildOptions } from "./builder.js";
export { buildRecords, type RecordOptions } from "./records.js";

/** A key of a set, or a key and its value. A string may have a weight, by which it is ranked. */
export type Item =
  | Text
  | readonly [key: Text, value: Integer | Text]
  | readonly [key: Text, value: Text, weight: Integer];

const NO_BYTES = new Uint8Array();

/** Returns the file of a set or a map of `items`, which may come in any order. */
export async function build(
  items: Iterable<Item>,
  options: BuildOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const rows = rowsOf(items);
  const fields = rows[0]?.length ?? (options.values === undefined ? 1 : 2);
  const kind = options.values ?? (fields === 1 ? "set" : kindOf(rows.map((row) => row[1])));
  const prepared = await prepare(options);
  const builder = new glue.Builder(kind, fields === 3, prepared);
  try {
    addEach(rows, "item", (row) => {
      if (row.length !== fields || fields > 3) throw new TypeError(`it has ${row.length} fields`);
      add(builder, kind, row);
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

function add(builder: glue.Builder, kind: string, [key, value, weight]: readonly unknown[]): void {
  if (kind === "set") {
    builder.add(stored(key), NO_BYTES, undefined);
  } else if (kind === "text" || kind === "bytes") {
    builder.add(stored(key), stored(value), weight === undefined ? undefined : exact(weight));
  } else {
    builder.add(stored(key), NO_BYTES, kind === "f64" ? float(value) : exact(value));
  }
}

function float(number: unknown): number {
  const value = typeof number === "number" ? number : exact(number);
  const nearest = Number(value);
  if (typeof value === "bigint" && !(Number.isFinite(nearest) && BigInt(nearest) === value)) {
    throw new RangeError(`the integer ${value} would be rounded among floats`);
  }
  return nearest;
}
