// The builder, against the command.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

import { build, buildRecords } from "../dist/build.js";
import { open } from "../dist/index.js";

const folder = mkdtempSync(join(tmpdir(), "colex-"));
after(() => rmSync(folder, { recursive: true }));

/** The environment may name a command that is built already. */
function command(rows, flags) {
  const [program, ...first] = process.env.COLEX ? [process.env.COLEX] : "cargo run -q -p colex-cli --".split(" ");
  const input = rows.map((row) => [row].flat().join("\t")).join("\n");
  const file = join(folder, "built.colex");
  execFileSync(program, [...first, "build", "-", "-o", file, ...flags.split(" ")], { input, cwd: "../.." });
  return new Uint8Array(readFileSync(file));
}

const words = readFileSync("../../examples/data/words.txt", "utf8").trim().split("\n");
const many = words.flatMap((first) => words.slice(0, 150).map((second) => `${second}é${first}`));
const each = (value) => words.map((key, rank) => [key, ...[value(rank)].flat()]);
const columns = "--no-header --key 1 --value 2";

for (const [items, options, flags] of [
  ...["tiny", "small", "default", "balanced", "fast"].map((preset) => [many, { preset }, `--preset ${preset}`]),
  [words, { ids: false, counts: true, width: 3 }, "--no-ids --counts --width 3"],
  [words, { wordIndex: true, onePart: true }, "--word-index --one-part"],
  [each((rank) => 2n ** 64n - 1n - BigInt(rank)), {}, `${columns} --values u64`],
  [each((rank) => 5 - rank), {}, `${columns} --values i64`],
  [each((rank) => rank / 4), {}, `${columns} --values f64`],
  [each((rank) => `on ${words[rank % 7]}`), {}, `${columns} --values text`],
  [each((rank) => `${rank % 7}`), { values: "bytes" }, `${columns} --values bytes`],
  [each((rank) => ["x", rank % 5]), {}, `${columns} --weight 3 --values text`],
  [[["a", 1], ["b", 2], ["a", 3]], { duplicates: "sum" }, `${columns} --values u64 --duplicates sum`],
]) {
  test(`its bytes are those of ${flags}`, async () => {
    assert.deepEqual(await build(items, options), command(items, flags));
  });
}

test("values come back exactly", async () => {
  for (const value of [2 ** 53 - 1, 2n ** 53n + 1n, -(2n ** 63n), -0.5, 1e300, "é", Uint8Array.of(0xff)]) {
    assert.deepEqual((await open(await build([["a", value]]))).get("a"), value);
  }
  assert.deepEqual([(await open(await build([]))).kind, (await open(await build([], { values: "f64" }))).kind], ["set", "f64"]);
});

test("nothing is lost without a word", async () => {
  for (const [items, says, options] of [
    ["abc", /iterable/],
    [{ a: 1 }, /iterable/],
    [["a", 7], /item 1: expected a string/],
    [["a", ["b", 1]], /item 1: it has 2 fields/],
    [["\ud83d"], /half of a character/],
    [[["a", 1], ["b", "x"]], /item 1: expected a number/],
    [[["a", 1], ["a", 2]], /two different values/],
    [[["a", 0.5], ["b", 2n ** 61n + 1n]], /rounded/],
    [[["a", 2n ** 64n]], /does not fit/],
    [[["a", NaN]], /does not fit/],
    [[["a", 1.5]], /does not fit/, { values: "u64" }],
    [[["a", 1, 2]], /only bytes and text/],
    [["a"], /preset must be/, { preset: "huge" }],
  ]) {
    await assert.rejects(build(items, options), says);
  }
});

test("records give the command's file", async () => {
  const rows = words.map((name, rank) => [name, rank % 9, `${name}s|un${name}`, words[rank % 5], rank % 3]);
  const roles = { key: "0", weight: "1", alias: "2", aliasSeparator: "|", context: "3", filter: "4", value: "3" };
  const flags = "--header --key =0 --weight =1 --alias =2 --alias-separator | --context =3 --filter =4 --value =3";
  assert.deepEqual(await buildRecords(rows, roles), command([[0, 1, 2, 3, 4], ...rows], flags));
});
