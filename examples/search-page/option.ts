// How one match is shown. Names and values only ever become text, whatever they hold.

import type { RecordMatch, Value } from "colex-trie";

/** A longer text is shortened. Of a name, this much is kept before its first highlight. */
const MOST_SHOWN = 80;
const SHOWN_BEFORE = 25;

/** Returns the name with its highlights, and the value. */
export function contentOf(match: RecordMatch<Value>): HTMLElement[] {
  const name = document.createElement("bdi");
  if (match.alias !== undefined) name.append(...highlighted(match.key, []), " · ");
  name.append(...highlighted(match.alias ?? match.key, match.highlights));
  const value = document.createElement("bdi");
  value.className = "value";
  value.append(...highlighted(describe(match.value), []));
  return [name, value];
}

/** Returns `text` with marks, shortened around the first of them. */
function highlighted(text: string, highlights: readonly (readonly [number, number])[]): (string | Node)[] {
  const wanted = Math.min((highlights[0]?.[0] ?? 0) - SHOWN_BEFORE, text.length - MOST_SHOWN);
  const from = startOfCharacter(text, Math.max(wanted, 0));
  const to = startOfCharacter(text, from + MOST_SHOWN + 1);
  const pieces: (string | Node)[] = [from > 0 ? "…" : ""];
  let passed = from;
  for (const [start, end] of highlights.filter(([start]) => start < to)) {
    const mark = document.createElement("mark");
    mark.textContent = text.slice(start, Math.min(end, to));
    pieces.push(text.slice(passed, start), mark);
    passed = end;
  }
  return [...pieces, text.slice(passed, to), to < text.length ? "…" : ""];
}

/** Moves `index` back if it is between the two halves of a surrogate pair. */
function startOfCharacter(text: string, index: number): number {
  return (text.codePointAt(index - 1) ?? 0) > 0xffff ? index - 1 : index;
}

function describe(value: Value): string {
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  return typeof value === "string" ? value.replaceAll("\t", " · ") : String(value ?? "");
}
