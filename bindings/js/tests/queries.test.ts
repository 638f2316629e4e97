// Queries against a plain scan, and the life of a dictionary.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";

import { build } from "../dist/build.js";
import { open } from "../dist/index.js";

let seed = 1;
const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
const word = (most) => Array.from({ length: below(most + 1) }, () => ["a", "b", "é", "～", "😀"][below(5)]).join("");
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

for (const preset of ["tiny", "default", "fast"] as const) {
  test(`queries agree with a scan, with the preset ${preset}`, async () => {
    const model = new Map(Array.from({ length: 400 }, () => [word(6), below(50)]));
    const keys = [...model.keys()].sort(byBytes);
    using map = await open(await build(model, { preset }));
    assert.deepEqual([...map], keys);
    for (let round = 0; round < 40; round++) {
      const [text, other, long] = [word(2), word(2), word(9)];
      const hits = keys.filter((key) => key.includes(text));
      assert.deepEqual([map.has(long), map.get(text)], [model.has(long), model.get(text)]);
      assert.deepEqual([[...map.search(text)], map.count(text)], [hits, hits.length]);
      assert.deepEqual(
        [...map.search([text, "a"], { suffix: other, exclude: "bb", after: long, limit: 3 })],
        hits
          .filter((key) => key.includes("a") && key.endsWith(other) && !key.includes("bb"))
          .filter((key) => byBytes(key, long) > 0)
          .slice(0, 3),
      );
      assert.deepEqual(
        [...map.keys({ prefix: text, from: other, before: long, reverse: true })],
        keys.filter((key) => key.startsWith(text) && byBytes(key, other) >= 0 && byBytes(key, long) < 0).reverse(),
      );
      assert.deepEqual(map.prefixes(long), keys.filter((key) => long.startsWith(key)));
      assert.deepEqual(
        map.complete(text).map(({ key }) => key),
        keys.filter((key) => key.startsWith(text)).sort((a, b) => model.get(b) - model.get(a)).slice(0, 10),
      );

      const places = (within, piece) => [...Array(within.length).keys()].filter((at) => within.startsWith(piece, at));
      const ends = keys.flatMap((key) => places(key, `${text}a`).map((at) => key.slice(0, at + text.length)));
      assert.deepEqual([map.countOccurrences(`${text}a`), map.countNodes(`${text}a`)], [ends.length, new Set(ends).size]);
      assert.deepEqual(
        [...map.scan(long)].filter(({ key }) => key !== "").map(({ start, end, key }) => `${start} ${end} ${key}`).sort(),
        keys.filter(Boolean).flatMap((key) => places(long, key).map((at) => `${at} ${at + key.length} ${key}`)).sort(),
      );
    }
  });
}

test("a search box has values, weights and highlights in UTF-16 units", async () => {
  const rows = [["York", "US", 44], ["York", "GB", 156], ["😀 Ñew York", "US", 8258], ["Cork", "IE", 224]] as const;
  using towns = await open(await build(rows, { duplicates: "all" }));
  assert.deepEqual(towns.typeahead("new yo"), [
    { key: "😀 Ñew York", value: "US", weight: 8258, highlights: [[3, 6], [7, 9]] },
  ]);
  assert.deepEqual(towns.typeahead("york").map(({ weight }) => weight), [156, 44, 8258, 224]);
  assert.deepEqual(towns.typeahead("york", { limit: 2, offset: 1 }).map(({ weight }) => weight), [44, 8258]);
  assert.deepEqual(towns.suggest("Crok"), [{ key: "Cork", value: "IE", weight: 224, distance: 1 }].concat(
    [["GB", 156], ["US", 44]].map(([value, weight]) => ({ key: "York", value, weight, distance: 2 })),
  ));
  assert.deepEqual([towns.getAll("York"), towns.suffixes("New York", { boundary: " " })], [["US", "GB"], ["York"]]);
  assert.deepEqual([...towns.search("nyw", { fuzzy: 1, anywhere: true, loose: true })], ["😀 Ñew York"]);
  assert.deepEqual([...towns.search("Yorx", { fuzzy: 1 })], ["York"]);
  assert.deepEqual([...towns.entries({ limit: 2 })], [["Cork", "IE"], ["York", "US"], ["York", "GB"]]);
  assert.deepEqual([...towns.keys({ prefix: "yo", loose: true })], ["York"]);
  assert.throws(() => towns.keys({ loose: true, reverse: true }), /reversed/);
  const mentions = [...towns.scan("😀 cork, Corky", { ignoreCase: true, wholeWords: true })];
  assert.deepEqual(mentions.map(({ start, end }) => [start, end]), [[3, 7]]);
  assert.deepEqual(towns.typeahead("😀".slice(0, 1)), []);
});

test("bytes that are not UTF-8 have a string that finds them again", async () => {
  const keys = [Uint8Array.of(0xe2, 0x82), Uint8Array.of(0xef, 0xbb, 0xbf, 0x61), Uint8Array.of(0xff, 0xc3, 0xa9)];
  using set = await open(await build(keys));
  assert.deepEqual([...set], ["\udce2\udc82", "\ufeffa", "\udcffé"]);
  assert.deepEqual([...set].map((key) => set.id(key)), keys.map((key) => set.id(key)));
  assert.deepEqual(await build(set), await build(keys));
});

test("a source may be bytes, a Blob, a Response or a URL", async () => {
  const file = await build(["a"]);
  const padded = Uint8Array.of(0, ...file, 0);
  const url = `data:;base64,${Buffer.from(file).toString("base64")}`;
  for (const source of [file.buffer, padded.subarray(1, -1), new Blob([file]), new Response(file), url, fetch(url)]) {
    assert.ok((await open(source)).has("a"));
  }
  await assert.rejects(open(new Response("", { status: 404 })), /404/);
  await assert.rejects(open("absent.colex"), /ENOENT/);
  await assert.rejects(open(7), TypeError);
});

test("a damaged file throws an ordinary error, and leaves the module usable", async () => {
  const file = await build(Array.from({ length: 200 }, () => word(8)));
  for (let at = 0; at < file.length; at++) {
    const damaged = file.map((byte, other) => (other === at ? byte ^ (1 << (at % 8)) : byte));
    await assert.rejects(open(damaged), (error) => error.constructor === Error);
    try {
      using unchecked = await open(damaged, { checksums: false });
      unchecked.typeahead("abab");
      unchecked.unpack().close();
    } catch (error) {
      assert.equal(error.constructor, Error);
    }
  }
  await assert.rejects(open(new TextEncoder().encode("<!doctype html>")), /not a colex file/);
  assert.ok((await open(file)).count("a") > 0);
});

test("mistakes are named", async () => {
  using set = await open(await build(["a"], { ids: false }));
  assert.throws(() => set.id("a"), /ids/);
  assert.throws(() => set.has(7), TypeError);
  assert.throws(() => set.search("a", { limit: -1 }), RangeError);
  assert.throws(() => set.search("a", { regex: "a" }), /regular/);
  assert.throws(() => set.suggest("a", { distance: 16 }), /15/);
  assert.throws(() => set.keys({ from: "a", after: "b" }), /exclude/);
  assert.throws(() => set.unpack("quick"), /preset must be one of/);
  assert.ok(set.has("a"));
});

test("an iterator that outlives its dictionary throws", async () => {
  const set = await open(await build(["a", "b"]));
  const [keys, unpacked] = [set.keys(), set.unpack()];
  assert.equal(keys.next().value, "a");
  set.close();
  set[Symbol.dispose]();
  for (const use of [() => keys.next(), () => set.size, () => set.search("a"), () => set.typeahead("a")]) {
    assert.throws(use, /closed/);
  }
  assert.deepEqual([...unpacked], ["a", "b"]);
});

for (const ending of ["set.close()", "gc(); await new Promise((done) => setTimeout(done, 2))"]) {
  test(`memory is freed by ${ending.split("(")[0]}`, () => {
    // Without freeing, sixty copies of a file of one megabyte would pile up.
    const program = `
      const { build } = await import("./dist/build.js");
      const { open } = await import("./dist/index.js");
      const { default: initialize } = await import("./dist/wasm/reader.js");
      const file = await build([["key", new Uint8Array(1e6)], ["other", new Uint8Array()]]);
      for (let round = 0; round < 60; round++) {
        const set = await open(file);
        set.keys().next();
        ${ending};
      }
      console.log((await initialize()).memory.buffer.byteLength);`;
    const flags = ["--expose-gc", "--input-type=module", "--eval", program];
    assert.ok(Number(execFileSync(process.execPath, flags)) < 20e6);
  });
}
