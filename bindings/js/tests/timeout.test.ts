// Timeouts.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { build } from "../dist/build.js";
import { open } from "../dist/index.js";

// It has far more keys than any search can visit.
const huge = await open(readFileSync(new URL("../../../tests/golden/2/set-huge.colex", import.meta.url)));
const timedOut = { name: "TimeoutError" };

test("an endless query throws a TimeoutError, and the dictionary stays usable", () => {
  const endless = { glob: "*[y-z]?", timeout: 20 };
  assert.throws(() => huge.count("", endless), timedOut);
  const results = huge.search("", endless);
  for (let call = 0; call < 2; call++) assert.throws(() => results.next(), timedOut);
  assert.equal([...huge.keys({ limit: 2, timeout: 60_000 })].length, 2);
});

test("every query takes a timeout", async () => {
  const words = await open(await build(["ant", "cat"]));
  for (const name of ["count", "countNodes", "countOccurrences", "prefixes", "suffixes", "suggest", "complete", "typeahead", "autocomplete", "findRecords", "search", "scan"]) {
    words[name]("ant", { timeout: 60_000 });
    assert.throws(() => words[name]("ant", { timeout: 1e-30 }), timedOut, name);
    assert.throws(() => words[name]("ant", { timeout: -1 }), /above zero/, name);
  }
});
