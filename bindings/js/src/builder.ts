// What the two kinds of build share: the WebAssembly, its options, and the checks of the input.

import { starter, type WasmOptions } from "./start.js";
import { bytesOf, textOf, type Text } from "./text.js";
import { whole, type Integer, type Preset, type ValueKind } from "./types.js";
import * as glue from "./wasm/builder.js";

export interface BuildOptions extends WasmOptions {
  /** Trades file size for speed. `"tiny"` is the smallest download, to be unpacked after opening. */
  preset?: Preset;
  /** The type of the values. By default it is inferred from the items. */
  values?: ValueKind;
  /** What a repeated key keeps. By default two different values are an error. */
  duplicates?: "reject" | "first" | "last" | "sum" | "all";
  /** A set without ids is smaller, and its `id` and `key` throw. */
  ids?: boolean;
  /** Whether to add tables that make `countOccurrences` and `countNodes` fast for any text. */
  counts?: boolean;
  /** Whether to store the index that `autocomplete` otherwise builds on first use. */
  wordIndex?: boolean;
  /** Whether a large dictionary stays one part. */
  onePart?: boolean;
  /** Overrides how far the preset merges the trie. */
  width?: number;
}

const start = starter("builder", () => new URL("./wasm/builder_bg.wasm", import.meta.url), glue);

/** Starts the WebAssembly, and returns `options` as that takes them. */
export async function prepare(options: BuildOptions): Promise<glue.Options> {
  const { preset = "default", duplicates = "reject", ids = true, wordIndex = false } = options;
  const { onePart = false, counts, width } = options;
  await start(options);
  const checkedWidth = width === undefined ? undefined : whole(width, "width");
  return new glue.Options(preset, duplicates, ids, wordIndex, onePart, counts, checkedWidth);
}

/** Calls `add` with each of `items`, and puts the `noun` and the item's index in front of any error. */
export function addEach<T>(items: Iterable<T>, noun: string, add: (item: T) => void): void {
  let index = 0;
  for (const item of items) {
    try {
      add(item);
    } catch (error) {
      if (error instanceof Error) error.message = `${noun} ${index}: ${error.message}`;
      throw error;
    }
    index += 1;
  }
}

export function isExactInteger(value: unknown): value is Integer {
  return typeof value === "bigint" || Number.isSafeInteger(value);
}

/** Returns the bytes of `text`, unless they would not give it back. */
export function stored(text: unknown): Uint8Array {
  const bytes = bytesOf(text as Text);
  if (typeof text === "string" && /\p{Surrogate}/u.test(text) && textOf(bytes) !== text) {
    throw new RangeError(`${JSON.stringify(text)} has half of a character`);
  }
  return bytes;
}

/** Returns an integer as a bigint, and any other number as it is. */
export function exact(number: unknown): Integer {
  if (isExactInteger(number)) return BigInt(number);
  if (typeof number !== "number") throw new TypeError(`expected a number, not ${typeof number}`);
  return number;
}
