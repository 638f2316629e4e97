// A program written against the release of encoding 4, which uses every export, member and option
// that it added.
//
// It stands for the programs that users have, so it never changes. The type checker reads it too.
// The order of `autocomplete` may improve, so it asserts only the manual's examples, and texts that
// match a single name.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { test } from "node:test";

import { open } from "colex-trie";
import type * as colex from "colex-trie";
import { build, buildRecords, type Item, type RecordOptions } from "colex-trie/build";

const TOWNS: Item[] = [["York", 156], ["New York", 8258], ["Rio de Janeiro", 6747]];

const exported = (name: string) => readFile(createRequire(import.meta.url).resolve(`colex-trie/${name}`));

// This comes first, because only the first call starts the WebAssembly.
test("the WebAssembly can be given, and a file can be a stream", async () => {
  const builder: colex.Wasm = new WebAssembly.Module(await exported("builder.wasm"));
  const file = await build(TOWNS, { wasm: builder });
  const stream: colex.Source = new Blob([file]).stream();
  using towns = await open(stream, { wasm: exported("reader.wasm") });
  assert.equal(towns.size, 3);
});

test("a search box", async () => {
  for (const options of [{}, { wordIndex: true, onePart: true }]) {
    using towns = await open<number>(await build(TOWNS, options));
    assert.equal(towns.autocomplete("york ")[0]?.key, "York");
    const page: colex.AutocompleteOptions = { limit: 1, offset: 1 };
    const second: colex.RecordMatch<number>[] = towns.autocomplete("york ", page);
    const fields = second.map(({ key, value, highlights, alias, values }) => [key, value, highlights, alias, values]);
    assert.deepEqual(fields, [["New York", 8258, [[4, 8]], undefined, undefined]]);
    assert.equal(towns.autocomplete("rio janiero")[0]?.key, "Rio de Janeiro");
    assert.deepEqual(towns.autocomplete("rio janiero", { typos: false }), []);
  }
});

test("records", async () => {
  const rows = [
    { name: "Paris", people: 2138, names: "Lutetia|Parigi", land: "France", code: "FR" },
    { name: "Paris", people: 25, names: [], land: "Texas", code: ["US", 48] },
  ];
  const options: RecordOptions = {
    key: "name", weight: "people", alias: ["names"], aliasSeparator: "|", context: "land", filter: "code", value: "land",
    preset: "fast", counts: true, width: 4, wasm: exported("builder.wasm"),
  };
  using places = await open<string>(await buildRecords(rows, options));
  const [found] = places.autocomplete("lut");
  assert.deepEqual([found?.key, found?.alias, found?.weight, found?.values], ["Paris", "Lutetia", 2138, { land: "France" }]);

  const lands = (text: string, code?: colex.Field | colex.Field[]) =>
    places.autocomplete(text, { where: { code } }).map(({ value }) => value);
  assert.deepEqual([lands("paris tex"), lands("paris", 48), lands("paris", ["FR", "IE"])], [["Texas"], ["Texas"], ["France"]]);
  assert.throws(() => places.autocomplete("paris", { where: { land: "France" } }), Error);

  const named = places.findRecords("PARÍGI", { ignoreCase: true, ignoreAccents: true, loose: true, timeout: 3_600_000 });
  assert.deepEqual(named.map(({ key, alias }) => [key, alias]), [["Paris", "Parigi"]]);
});

test("every query takes a timeout", async () => {
  using towns = await open<number>(await build(TOWNS));
  const timed: colex.Timed = { timeout: 3_600_000 };
  for (const name of ["search", "prefixes", "suffixes", "suggest", "complete", "typeahead", "autocomplete", "scan"] as const) {
    assert.ok([...towns[name]("York", timed)].length > 0, name);
  }
  for (const name of ["count", "countOccurrences", "countNodes"] as const) assert.equal(towns[name]("York", timed), 2);
  assert.deepEqual([[...towns.keys(timed)].length, [...towns.entries(timed)].length], [3, 3]);

  using huge = await open(new URL("../../../../tests/golden/2/set-huge.colex", import.meta.url));
  assert.throws(() => huge.count("", { glob: "*[y-z]?", timeout: 1e-6 }), { name: "TimeoutError" });
});
