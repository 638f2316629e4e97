// From a file that the user gives to a dictionary.

import { open, type Dictionary } from "colex-trie";

/** A colex file starts with these bytes. */
const SIGNATURE = [0x89, 0x43, 0x4c, 0x58];

/** Opens a colex file, or builds one of a list of keys. */
export async function dictionaryOf(name: string, bytes: Uint8Array): Promise<Dictionary> {
  const isColex = name.endsWith(".colex") || SIGNATURE.every((byte, at) => bytes[at] === byte);
  const stored = await open(isColex ? bytes : await fileOfList(bytes));
  try {
    return stored.unpack();
  } finally {
    stored.close();
  }
}

async function fileOfList(bytes: Uint8Array): Promise<Uint8Array> {
  const lines = textOf(bytes).split(/\r\n?|\n/).filter((line) => line.trim() !== "");
  if (lines.length === 0) throw new Error("it has no keys");
  // A page that only opens files never loads this module.
  const { build } = await import("colex-trie/build");
  const rows = lines.map((line) => line.split("\t"));
  if (!rows.every((row) => /^\d+$/.test(row[1] ?? ""))) return build(lines);
  // Each key has a number after a tab, by which it is ranked.
  const entries = rows.map(([key = "", number = ""]) => [key, BigInt(number)] as const);
  return build(entries, { duplicates: "all" });
}

function textOf(bytes: Uint8Array): string {
  try {
    if (!bytes.includes(0)) return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // The message below says more than the decoder's.
  }
  throw new Error("it is neither a colex file nor text in UTF-8");
}
