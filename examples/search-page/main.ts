// The page: one dictionary at a time, and a box that searches it at each keystroke.
//
// Each file gets a worker of its own. The last good one keeps answering until the next is ready.

import { SearchWorker } from "./client.js";
import { showColumns } from "./columns.js";
import { Combobox } from "./combobox.js";
import type { Choice } from "./table.js";

const PAGE_SIZE = 10;
const SAMPLE = "cities.tsv";

function element<E extends HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

const box = element<HTMLInputElement>("box");
const picker = element<HTMLInputElement>("picker");
const filter = element<HTMLSelectElement>("filter");
const columns = element<HTMLDetailsElement>("columns");
const summary = element("dictionary");
const problem = element("problem");
const outcome = element("outcome");
const more = element("more");
const combobox = new Combobox(box, element("popup"), () => void search());

let current: { worker: SearchWorker; summary: string } | undefined;
/** The worker of the last file that was given, until it is ready. */
let loading: SearchWorker | undefined;
/** The number of the last search. The result of an earlier one is dropped. */
let lastSearch = 0;
let limit = PAGE_SIZE;

async function search(newLimit: number = PAGE_SIZE): Promise<void> {
  const [number, text] = [++lastSearch, box.value];
  limit = newLimit;
  if (current === undefined || text.trim() === "") {
    combobox.show([]);
    outcome.textContent = "";
    return;
  }
  try {
    // One match more than is shown tells whether there are others.
    const options = { limit: limit + 1, where: filter.selectedIndex > 0 ? { filter: filter.value } : {} };
    const { matches, milliseconds } = await current.worker.call("search", text, options);
    if (number !== lastSearch) return;
    combobox.show(matches.slice(0, limit));
    more.hidden = matches.length <= limit;
    const found = more.hidden ? counted(matches.length, "match", "matches") : `First ${limit} matches`;
    const time = `in ${Math.max(milliseconds, 0.1).toFixed(1)} ms`;
    outcome.textContent = matches.length === 0 ? `No matches for “${text}”, ${time}` : `${found} ${time}`;
  } catch (error) {
    if (number !== lastSearch) return;
    combobox.show([]);
    outcome.textContent = `Cannot search: ${reasonOf(error)}.`;
  }
}

/** Opens a file. Without a `choice` of columns, those of a table are guessed and shown. */
async function load(name: string, source: File | Promise<File>, choice?: Choice): Promise<void> {
  loading?.close();
  const worker = (loading = new SearchWorker());
  summary.textContent = `Loading ${name}…`;
  problem.textContent = "";
  box.setAttribute("aria-busy", "true");
  try {
    const file = await source;
    if (worker !== loading) return;
    const { size, bytes, filters = [] } = await worker.call("open", file, choice ?? (await inspect(worker, file)));
    current?.worker.close();
    const kilobytes = (bytes / 1000).toLocaleString("en", { maximumFractionDigits: 1 });
    current = { worker, summary: `${name}: ${counted(size, "name", "names")} in ${kilobytes}\u00a0kB` };
    filter.replaceChildren(new Option("All"), ...filters.map((value) => new Option(value || "(empty)", value)));
    filter.hidden = filters.length === 0;
  } catch (error) {
    if (worker !== loading) return;
    worker.close();
    problem.textContent = `Cannot open ${name}: ${reasonOf(error)}.`;
  }
  loading = undefined;
  box.removeAttribute("aria-busy");
  summary.textContent = current?.summary ?? "No dictionary is open.";
  await search();
}

/** Shows the columns of `file` if it is a table, and returns a first choice of them. */
async function inspect(worker: SearchWorker, file: File): Promise<Choice | undefined> {
  const table = await worker.call("inspect", file);
  columns.hidden = table === undefined || table.firstRow.length === 1;
  columns.open = file.name !== SAMPLE;
  if (table !== undefined) showColumns(element("roles"), table, (choice) => void load(file.name, file, choice));
  if (table?.remark !== undefined) problem.append(` ${table.remark}`);
  return table?.choice;
}

function counted(count: number, one: string, many: string): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function take(files: FileList | null | undefined): void {
  const [file, ...others] = files ?? [];
  if (file === undefined) return;
  void load(file.name, file);
  if (others.length > 0) problem.textContent = `The page searches one file at a time, so only ${file.name} was opened.`;
  box.focus();
  combobox.setOpen(true);
}

async function sample(): Promise<File> {
  const response = await fetch(new URL("cities.tsv", import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return new File([await response.blob()], SAMPLE);
}

more.addEventListener("click", () => {
  box.focus();
  void search(limit + PAGE_SIZE);
});
filter.addEventListener("change", () => {
  combobox.setOpen(true);
  void search();
});
picker.addEventListener("change", () => {
  take(picker.files);
  // Picking the same file again is then a change too.
  picker.value = "";
});
for (const type of ["dragover", "dragleave", "drop"] as const) {
  document.addEventListener(type, (event) => {
    // Dragged text is left to the box.
    if (event.dataTransfer?.types.includes("Files") !== true) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") take(event.dataTransfer.files);
  });
}

void load(SAMPLE, sample());
