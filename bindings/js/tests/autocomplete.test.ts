// The search box, and dictionaries of records.

import assert from "node:assert/strict";
import { test } from "node:test";

import { build, buildRecords } from "../dist/build.js";
import { open } from "../dist/index.js";

const rows = [
  { name: "Paris", people: 2138, names: ["Lutetia", "🗼 Parigi"], land: "France", code: "FR" },
  { name: "Paris", people: 25, land: "Texas", code: "US" },
  { name: "Parika", people: 4, names: null, land: "Guyana", code: "GY" },
];
const roles = { key: "name", weight: "people", alias: "names", context: "land", filter: "code", value: ["land"] };
const places = await open(await buildRecords(rows, roles));
const lands = (...query) => places.autocomplete(...query).map(({ values }) => values.land);

test("any dictionary answers, with or without a stored index", async () => {
  for (const wordIndex of [false, true]) {
    const towns = await open(await build([["Rio de Janeiro", 6747], ["Rio Branco", 419]], { wordIndex }));
    const [{ key, value, highlights, alias, values }, ...others] = towns.autocomplete("janiero rio");
    assert.deepEqual([key, value, highlights], ["Rio de Janeiro", 6747, [[0, 3], [7, 14]]]);
    assert.deepEqual([alias, values, others], [undefined, undefined, []]);
    assert.deepEqual(towns.autocomplete("janiero", { typos: false }), []);
    assert.deepEqual(towns.autocomplete("rio", { offset: 1, limit: 1 }).map(({ key }) => key), ["Rio Branco"]);
  }
});

test("a record is found by an alias, whose highlights count UTF-16 units", () => {
  const [{ key, alias, highlights, weight }] = places.autocomplete("parig");
  assert.deepEqual([key, alias, highlights, weight], ["Paris", "🗼 Parigi", [[3, 8]], 2138]);
  assert.deepEqual(places.findRecords("lutetia", { ignoreCase: true }).map(({ key }) => key), ["Paris"]);
});

test("context and filters narrow the records", () => {
  assert.deepEqual(lands("par"), ["France", "Texas", "Guyana"]);
  assert.deepEqual(lands("paris tex"), ["Texas"]);
  assert.deepEqual(lands("par", { where: { code: "GY" } }), ["Guyana"]);
  assert.deepEqual(lands("par", { where: { code: ["GY", "US"] } }), ["Texas", "Guyana"]);
  assert.deepEqual(lands("par", { where: { code: [] } }), []);
});

test("mistakes are named", async () => {
  assert.throws(() => lands("par", { where: { land: "Texas" } }), /the filter columns are "code"/);
  assert.throws(() => lands("par", { filter: {} }), /no option "filter"/);
  assert.throws(() => lands("a ".repeat(51)), /50/);
  await assert.rejects(buildRecords(rows, { key: "name", alias: "aliases" }), /no record has \["aliases"\]/);
  await assert.rejects(buildRecords([{}], { key: "name" }), /it has no "name"/);
});
