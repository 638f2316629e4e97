// A program written against the release of encoding 3, which uses every export, member and option.
//
// It stands for the programs that users have, so it never changes. The type checker reads it too.

import assert from "node:assert/strict";
import { test } from "node:test";

import { bytesOf, open } from "colex-trie";
import type * as colex from "colex-trie";
import { build, type BuildOptions, type Item } from "colex-trie/build";

const WORDS = ["Gießen", "New York", "York", "banana", "pple.com"];
const TOWNS: Item[] = [["York", "US", 44], ["York", "GB", 156], ["New York", "US", 8258], ["Cork", "IE", 224n]];

test("every option of a build", async () => {
  const presets: colex.Preset[] = ["tiny", "small", "default", "balanced", "fast"];
  for (const preset of presets) {
    const options: BuildOptions = { preset, ids: preset !== "small", counts: true, width: 4 };
    using words: colex.Dictionary = await open(await build(WORDS, options));
    using unpacked = words.unpack(preset);
    assert.deepEqual([...unpacked], WORDS);
  }
  const values: [colex.ValueKind, colex.Integer | colex.Text][] = [
    ["u64", 2n ** 64n - 1n], ["i64", -3], ["f64", 1.25], ["bytes", Uint8Array.of(0, 255)], ["text", "żółw"],
  ];
  for (const [kind, value] of values) {
    using map = await open<colex.Value>(await build([["key", value]], { values: kind }));
    assert.deepEqual([map.kind, map.get("key")], [kind, value]);
  }
  const repeats: Item[] = [["a", 5], ["a", 2]];
  for (const [duplicates, kept] of [["first", [5]], ["last", [2]], ["sum", [7]], ["all", [5, 2]]] as const) {
    using map = await open<number>(await build(repeats, { duplicates }));
    assert.deepEqual(map.getAll("a"), kept);
  }
  await assert.rejects(build(repeats, { duplicates: "reject" }), Error);
});

test("every source, and closing", async () => {
  const file = await build(WORDS);
  const address = `data:;base64,${Buffer.from(file).toString("base64")}`;
  const sources: colex.Source[] = [file, file.slice().buffer, new Blob([file]), new Response(file), address, new URL(address)];
  const options: colex.OpenOptions = { checksums: false };
  for (const source of sources) {
    const words = await open(Promise.resolve(source), options);
    assert.deepEqual([words.size, words.kind, words.byteLength], [5, "set", file.length]);
    const keys: colex.Results<string> = words.keys();
    assert.deepEqual(keys.next(), { done: false, value: "Gießen" });
    words.close();
    assert.throws(() => keys.next(), Error);
  }
  using golden = await open(new URL("../../../../tests/golden/3/set-tiny.colex", import.meta.url));
  assert.equal(golden.kind, "set");
  await assert.rejects(open(file.subarray(1)), Error);
});

test("every query of a set", async () => {
  using words = (await open(await build(WORDS))).unpack();
  assert.deepEqual([words.has("York"), words.has(bytesOf("Yor")), words.id("York"), words.key(3)], [true, false, 2, "banana"]);
  assert.deepEqual([words.id("x"), words.key(5n), words.get("York")], [undefined, undefined, undefined]);

  const inclusive: colex.Bounds = { from: "New York", to: "banana" };
  const backwards: colex.RangeOptions = { ...inclusive, reverse: true, limit: 2 };
  assert.deepEqual([...words.keys(backwards)], ["banana", "York"]);
  assert.deepEqual([...words.keys({ after: "New York", before: "banana" })], ["York"]);
  const ignoring: colex.Ignoring = { ignoreCase: true, ignoreAccents: true, loose: false };
  assert.deepEqual([...words.keys({ prefix: "ñew", ...ignoring })], ["New York"]);
  const ended = words.keys();
  ended.return();
  assert.ok(ended.next().done);

  const search = (text: colex.Text | colex.Text[], options?: colex.SearchOptions) => [...words.search(text, options)];
  assert.deepEqual(search(["New", "ork"]), ["New York"]);
  assert.deepEqual(search("ork", { limit: 1 }), ["New York"]);
  assert.deepEqual(search("ork", { exclude: "New" }), ["York"]);
  assert.deepEqual(search("iess", { loose: true }), ["Gießen"]);
  assert.deepEqual(search("Yorx", { fuzzy: 1 }), ["York"]);
  assert.deepEqual(search("Yorx", { fuzzy: 1, anywhere: true }), ["New York", "York"]);
  const counted: colex.CountOptions = { prefix: "b", suffix: "a", glob: "?a*", exclude: ["x", "y"], ...inclusive };
  assert.deepEqual([words.count("an", counted), words.countOccurrences("ana"), words.countNodes("an")], [1, 2, 2]);

  const atDots: colex.AffixOptions = { boundary: "." };
  assert.deepEqual([words.suffixes("apple.com"), words.suffixes("apple.com", atDots)], [["pple.com"], []]);
  assert.deepEqual(words.prefixes("YORKSHIRE", ignoring), ["York"]);
});

test("every query of a map with weights", async () => {
  using towns = await open<string>(await build(TOWNS, { duplicates: "all" }));
  assert.deepEqual([...towns.entries({ prefix: "Y", limit: 1 })], [["York", "US"], ["York", "GB"]]);

  const page: colex.TypeaheadOptions = { limit: 1, offset: 2 };
  const [match]: colex.Match<string>[] = towns.typeahead("york", page);
  assert.deepEqual([match?.key, match?.value, match?.weight, match?.highlights], ["New York", "US", 8258, [[4, 8]]]);

  const near: colex.SuggestOptions = { distance: 1, limit: 5, ignoreCase: true };
  const suggestions: colex.Suggestion<string>[] = towns.suggest("crok", near);
  assert.deepEqual(suggestions.map(({ key, distance }) => [key, distance]), [["Cork", 1]]);
  const misspelt: colex.CompleteOptions = { fuzzy: 1, limit: 1, loose: true };
  const completions: colex.Entry<string>[] = towns.complete("yprk", misspelt);
  assert.deepEqual(completions.map(({ value }) => value), ["GB"]);

  const tagging: colex.ScanOptions = { wholeWords: true, longest: true, ignoreCase: true };
  const mentions: colex.Occurrence<string>[] = [...towns.scan("Corky 😀 new york", tagging)];
  assert.deepEqual(mentions.map(({ start, end, key }) => [start, end, key]), [[9, 17, "New York"]]);
});
