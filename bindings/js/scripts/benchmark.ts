// Times a search box beside MiniSearch, FlexSearch and uFuzzy, each in a process of its own.
//
// usage: npm run benchmark -- TOWNS.tsv
//
// It runs as compiled JavaScript, because a loader of TypeScript would slow the first answer.
// Each line of that file has a name, and then a number by which it is ranked.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import uFuzzy from "@leeoniya/ufuzzy";
import { Index } from "flexsearch";
import MiniSearch from "minisearch";

import { build } from "../dist/build.js";
import { open } from "../dist/index.js";

/** The number of names that are typed. One in every `NAMES_FOR_A_TYPO` of them gets a typo. */
const TYPED_NAMES = 200;
const NAMES_FOR_A_TYPO = 4;
const SHOWN = 10;
const ROUNDS = 3;

/** Returns the number of entries that the box shows for a text. */
type Box = (text: string) => number;

interface Figures {
  ready: number;
  megabytes: number;
  median: number;
  slow: number;
}

/** Each makes a box of the names, or of their file, which has the default preset and a word index. */
const CONTENDERS: Record<string, (names: string[], file: Uint8Array) => Promise<Box> | Box> = {
  async colex(_, file) {
    const towns = await open(file);
    return (text) => towns.autocomplete(text).length;
  },
  async "colex, unpacked"(_, file) {
    const towns = (await open(file)).unpack();
    return (text) => towns.autocomplete(text).length;
  },
  async "colex, typeahead"(_, file) {
    const towns = await open(file);
    return (text) => towns.typeahead(text).length;
  },
  MiniSearch(names) {
    const index = new MiniSearch({ fields: ["name"], searchOptions: { prefix: true, fuzzy: 0.2 } });
    index.addAll(names.map((name, id) => ({ id, name })));
    return (text) => index.search(text).slice(0, SHOWN).length;
  },
  FlexSearch(names) {
    const index = new Index({ tokenize: "full" });
    names.forEach((name, id) => void index.add(id, name));
    return (text) => index.search(text, { limit: SHOWN }).length;
  },
  uFuzzy(names) {
    const finder = new uFuzzy();
    return (text) => finder.search(names, text)[0]?.slice(0, SHOWN).length ?? 0;
  },
};

function rowsOf(path: string): string[][] {
  return readFileSync(path, "utf8").trimEnd().split("\n").map((line) => line.split("\t"));
}

/** Returns the text of the box after each keystroke of some random names, in lower case. */
function keystrokes(names: string[]): string[] {
  let seed = 1;
  const below = (limit: number): number => (seed = (seed * 48271) % 2147483647) % limit;
  return Array.from({ length: TYPED_NAMES }).flatMap((_, turn) => {
    const typed = [...(names[below(names.length)] ?? "").toLowerCase()];
    if (turn % NAMES_FOR_A_TYPO === 0 && typed.length > 1) {
      typed[1 + below(typed.length - 1)] = String.fromCharCode("a".charCodeAt(0) + below(26));
    }
    return typed.map((_, last) => typed.slice(0, last + 1).join(""));
  });
}

/** Returns the bytes on the heap and beside it, which is where WebAssembly has its memory. */
function memory(): number {
  gc?.();
  gc?.();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

async function measure(name: string, table: string, filePath: string): Promise<Figures> {
  const names = rowsOf(table).map(([town = ""]) => town);
  const [texts, file] = [keystrokes(names), readFileSync(filePath)];
  const before = memory();
  const start = performance.now();
  const box = await CONTENDERS[name]?.(names, file);
  if (!box?.((names[0] ?? "").slice(0, 3).toLowerCase())) throw new Error(`${name} finds nothing`);
  const ready = performance.now() - start;
  const times = texts.map((text) => {
    const start = performance.now();
    box(text);
    return performance.now() - start;
  });
  const megabytes = (memory() - before) / 1e6;
  // This keeps the index alive until its memory has been measured.
  box("a");
  return { ready, megabytes, median: percentile(times, 50), slow: percentile(times, 99) };
}

function percentile(numbers: number[], percent: number): number {
  return numbers.toSorted((a, b) => a - b)[Math.floor((numbers.length * percent) / 100)] ?? NaN;
}

function inProcesses(name: string, table: string, file: string): Figures {
  const parameters = ["--expose-gc", "--max-old-space-size=4096", import.meta.filename];
  const runs = Array.from({ length: name.startsWith("colex") ? ROUNDS : 1 }, () => {
    return JSON.parse(String(execFileSync(process.execPath, [...parameters, table, name, file]))) as Figures;
  });
  const middle = (figure: keyof Figures): number => percentile(runs.map((run) => run[figure]), 50);
  return { ready: middle("ready"), megabytes: middle("megabytes"), median: middle("median"), slow: middle("slow") };
}

async function compare(table: string): Promise<void> {
  const entries = rowsOf(table).map(([name = "", people = ""]) => [name, Number(people)] as const);
  const folder = mkdtempSync(join(tmpdir(), "colex-"));
  const [file, bytes] = [join(folder, "towns.colex"), await build(entries, { duplicates: "all", wordIndex: true })];
  writeFileSync(file, bytes);
  const all = new Map(Object.keys(CONTENDERS).map((name) => [name, inProcesses(name, table, file)]));
  rmSync(folder, { recursive: true });

  console.log(`${entries.length} names, in a file of ${Math.round(bytes.length / 1000)} kB\n`);
  console.log("| | first answer, ms | memory, MB | median, ms | 99th percentile, ms |\n|---|--:|--:|--:|--:|");
  for (const [name, { ready, megabytes, median, slow }] of all) {
    console.log(`| ${name} | ${ready.toFixed(0)} | ${megabytes.toFixed(1)} | ${median.toFixed(2)} | ${slow.toFixed(1)} |`);
  }
  const [ours, peer] = [all.get("colex"), all.get("MiniSearch")];
  const targets: [string, number | undefined, number][] = [
    ["the reader's WebAssembly, gzipped, kB", gzipSync(readFileSync("dist/wasm/reader_bg.wasm")).length / 1000, 370],
    ["first answer, ms", ours?.ready, 100],
    ["median keystroke / MiniSearch's", ours && peer && ours.median / peer.median, 0.2],
    ["99th percentile / MiniSearch's", ours && peer && ours.slow / peer.slow, 0.2],
  ];
  console.log("\n| figure | measured | target | result |\n|---|--:|--:|---|");
  for (const [what, figure = NaN, target] of targets) {
    console.log(`| ${what} | ${figure.toPrecision(3)} | ${target} | ${figure <= target ? "met" : "MISSED"} |`);
  }
}

const [table, name, file] = process.argv.slice(2);
if (table === undefined) throw new Error("usage: npm run benchmark -- TOWNS.tsv");
if (name === undefined || file === undefined) await compare(table);
else console.log(JSON.stringify(await measure(name, table, file)));
