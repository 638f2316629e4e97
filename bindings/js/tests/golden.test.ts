// The golden dictionaries of every release give their answers.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { basename } from "node:path";
import { test } from "node:test";

import { bytesOf, open } from "../dist/index.js";

const GOLDEN = new URL("../../../tests/golden/", import.meta.url);
const hex = (text) => Buffer.from(bytesOf(text)).toString("hex");

const names = readdirSync(GOLDEN, { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".entries"))
  .map((path) => path.slice(0, -".entries".length));

function parsed(name, text) {
  const word = basename(name).split("-")[0];
  if (word === "float") return Number(text.replace("inf", "Infinity"));
  if (word !== "map" && word !== "signed") return text;
  return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
}

test("there are golden files of each encoding", () => {
  for (const name of ["map", "2/map", "3/set-counts"]) assert.ok(names.includes(name), name);
});

for (const name of names) {
  test(name, async () => {
    const lines = readFileSync(new URL(`${name}.entries`, GOLDEN), "utf8").split("\n").slice(0, -1);
    const rows = lines.map((line) => line.split("\t"));
    const keys = [...new Set(rows.map(([key]) => key))];
    using stored = await open(new URL(`${name}.colex`, GOLDEN));
    using unpacked = stored.unpack();
    for (const dictionary of [stored, unpacked]) {
      const shown = (value) => (typeof value === "string" || value instanceof Uint8Array ? hex(value) : value);
      assert.equal(dictionary.size, keys.length);
      assert.deepEqual(
        [...dictionary.entries()].map(([key, value]) => [hex(key), shown(value)]),
        rows.map(([key, value]) => [key, value === undefined ? undefined : parsed(name, value)]),
      );
      [...dictionary].forEach((key, rank) => {
        assert.ok(dictionary.has(key));
        if (!name.includes("no-ids")) assert.deepEqual([dictionary.id(key), dictionary.key(rank)], [rank, key]);
      });
      for (const pattern of ["a", "ba", "ing", "no such piece"]) {
        const expected = keys.filter((key) => Buffer.from(key, "hex").includes(pattern));
        assert.deepEqual([...dictionary.search(pattern)].map(hex), expected);
        assert.equal(dictionary.count(pattern), expected.length);
      }
    }
  });
}

test("no integer of a set of 2^60 keys is rounded", async () => {
  using huge = await open(new URL("2/set-huge.colex", GOLDEN));
  const last = "b".repeat(60);
  assert.equal(huge.size, 2n ** 60n);
  assert.deepEqual([huge.id(last), huge.key(2n ** 60n - 1n)], [2n ** 60n - 1n, last]);
  assert.equal(huge.count("a"), 2n ** 60n - 1n);
  assert.deepEqual([huge.key(-1), huge.key(2n ** 64n)], [undefined, undefined]);
  assert.equal(huge.search("bb").next().value, "a".repeat(58) + "bb");
});
