/**
 * Read-only compressed sets and maps that can find the keys that contain a string.
 *
 * `colex-trie/build` builds their files, and so does the `colex` command.
 */

/// <reference lib="esnext.disposable" preserve="true" />

import { Dictionary } from "./dictionary.js";
import { bytesFrom, type Source } from "./source.js";
import { starter, type WasmOptions } from "./start.js";
import type { Value } from "./types.js";
import * as glue from "./wasm/reader.js";

export type { Entry, Match, Occurrence, RecordMatch, Suggestion } from "./answers.js";
export type { Dictionary } from "./dictionary.js";
export type {
  AffixOptions,
  AutocompleteOptions,
  Bounds,
  CompleteOptions,
  CountOptions,
  Ignoring,
  RangeOptions,
  ScanOptions,
  SearchOptions,
  SuggestOptions,
  Timed,
  TypeaheadOptions,
} from "./options.js";
export type { Results } from "./results.js";
export type { Source } from "./source.js";
export type { Wasm } from "./start.js";
export { bytesOf, type Text } from "./text.js";
export type { Field, Integer, Preset, Value, ValueKind } from "./types.js";

export interface OpenOptions extends WasmOptions {
  /** Whether to verify the checksums, which is the default. If not, a damaged file gives wrong answers. */
  checksums?: boolean;
}

const start = starter("reader", () => new URL("./wasm/reader_bg.wasm", import.meta.url), glue);

/** Opens a copy of the file that `source` has. `V` is the type that you know its values to have. */
export async function open<V extends Value = Value>(
  source: Source | Promise<Source>,
  { checksums = true, wasm }: OpenOptions = {},
): Promise<Dictionary<V>> {
  const [bytes] = await Promise.all([Promise.resolve(source).then(bytesFrom), start({ wasm })]);
  return new Dictionary(new glue.Handle(bytes, checksums));
}
