// The page: one dictionary at a time, and a box that searches it at each keystroke.

import type { Dictionary, RecordMatch, Value } from "colex-trie";

import { Combobox } from "./combobox.js";
import { dictionaryOf } from "./files.js";

function element<E extends HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

const box = element<HTMLInputElement>("box");
const picker = element<HTMLInputElement>("picker");
const summary = element("dictionary");
const problem = element("problem");
const outcome = element("outcome");
const combobox = new Combobox(box, element("matches"), () => {
  problem.textContent = "";
  search();
});

let current: { name: string; dictionary: Dictionary } | undefined;
/** The number of the last file that was given. An earlier one that takes longer is dropped. */
let latest = 0;

function search(): void {
  const text = box.value;
  if (current === undefined || text.trim() === "") {
    combobox.show([]);
    outcome.textContent = "";
    return;
  }
  const start = performance.now();
  const matches = matchesOf(current.dictionary, text);
  const time = `${Math.max(performance.now() - start, 0.1).toFixed(1)} ms`;
  combobox.show(matches);
  const found = matches.length === 1 ? "1 match" : `${matches.length} matches`;
  outcome.textContent = matches.length === 0 ? `No matches for “${text}”, in ${time}` : `${found} in ${time}`;
}

/** A text that is too long to be searched has no matches, and the reason is shown. */
function matchesOf(dictionary: Dictionary, text: string): RecordMatch<Value>[] {
  try {
    return dictionary.autocomplete(text);
  } catch (error) {
    problem.textContent = `Cannot search: ${reasonOf(error)}.`;
    return [];
  }
}

function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

async function load(name: string, source: Promise<Blob | Response>): Promise<void> {
  const number = ++latest;
  summary.textContent = `Loading ${name}…`;
  problem.textContent = "";
  box.setAttribute("aria-busy", "true");
  try {
    const bytes = new Uint8Array(await (await source).arrayBuffer());
    // The browser has to paint the line above before a long build holds it up.
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
    const dictionary = await dictionaryOf(name, bytes);
    if (number !== latest) return dictionary.close();
    current?.dictionary.close();
    current = { name, dictionary };
  } catch (error) {
    if (number !== latest) return;
    problem.textContent = `Cannot open ${name}: ${reasonOf(error)}.`;
  }
  box.removeAttribute("aria-busy");
  summary.textContent = current === undefined ? "No dictionary is open." : describe(current);
  search();
}

function describe({ name, dictionary }: NonNullable<typeof current>): string {
  const kilobytes = (dictionary.byteLength / 1000).toLocaleString("en", { maximumFractionDigits: 1 });
  return `${name}: ${dictionary.size.toLocaleString("en")} keys in ${kilobytes}\u00a0kB`;
}

function take(file: File | undefined): void {
  if (file === undefined) return;
  void load(file.name, Promise.resolve(file));
  box.focus();
}

picker.addEventListener("change", () => {
  take(picker.files?.[0]);
  // Picking the same file again is then a change too.
  picker.value = "";
});
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  take(event.dataTransfer?.files[0]);
});

void load("cities.txt", fetch(new URL("cities.txt", import.meta.url)));
