// A text box with a list of matches below it, after the ARIA pattern for a combobox.

import type { RecordMatch, Value } from "colex-trie";

export class Combobox {
  readonly #box: HTMLInputElement;
  readonly #list: HTMLElement;
  readonly #search: () => void;
  #keys: string[] = [];
  /** The place of the match that the arrow keys have reached, or -1 for the box itself. */
  #active = -1;

  /** `search` is called whenever the list has to be filled, and calls `show`. */
  constructor(box: HTMLInputElement, list: HTMLElement, search: () => void) {
    this.#box = box;
    this.#list = list;
    this.#search = search;
    box.addEventListener("input", search);
    box.addEventListener("keydown", (event) => this.#press(event));
    // A click on a match must not take the focus from the box.
    list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  show(matches: RecordMatch<Value>[]): void {
    this.#keys = matches.map((match) => match.key);
    this.#list.replaceChildren(...matches.map((match, place) => this.#option(match, place)));
    this.#setOpen(matches.length > 0);
  }

  #option(match: RecordMatch<Value>, place: number): HTMLElement {
    const option = document.createElement("li");
    option.id = `match-${place}`;
    option.setAttribute("role", "option");
    option.addEventListener("click", () => this.#choose(place));
    const value = document.createElement("bdi");
    value.className = "value";
    value.textContent = describe(match.value);
    option.append(highlighted(match), value);
    return option;
  }

  #press(event: KeyboardEvent): void {
    // While an input method composes a character, these keys choose among its candidates. Safari
    // ends the composition before it sends the last of them, and gives that this code.
    if (event.isComposing || event.keyCode === 229) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      if (this.#list.hidden) this.#search();
      const count = this.#keys.length;
      const next = event.key === "ArrowDown" ? this.#active + 1 : Math.max(this.#active, 0) - 1;
      this.#activate(count > 0 ? (next + count) % count : -1);
    } else if (event.key === "Enter" && this.#active >= 0) {
      this.#choose(this.#active);
    } else if (event.key === "Escape" && this.#list.hidden) {
      this.#box.value = "";
      this.#search();
    } else if (event.key === "Escape") {
      this.#setOpen(false);
    } else {
      return;
    }
    event.preventDefault();
  }

  #choose(place: number): void {
    this.#box.value = this.#keys[place] ?? "";
    this.#search();
    this.#setOpen(false);
  }

  #setOpen(isOpen: boolean): void {
    this.#list.hidden = !isOpen;
    this.#box.setAttribute("aria-expanded", String(isOpen));
    this.#activate(-1);
  }

  #activate(place: number): void {
    this.#active = place;
    const options = [...this.#list.children];
    options.forEach((option, other) => option.setAttribute("aria-selected", String(other === place)));
    const active = options[place];
    if (active === undefined) {
      this.#box.removeAttribute("aria-activedescendant");
    } else {
      this.#box.setAttribute("aria-activedescendant", active.id);
      active.scrollIntoView({ block: "nearest" });
    }
  }
}

/** Returns the key, and the alias if that matched, with marks. They are only ever text, whatever they hold. */
function highlighted({ key, alias, highlights }: RecordMatch<Value>): HTMLElement {
  const whole = document.createElement("bdi");
  const name = alias ?? key;
  if (alias !== undefined) whole.append(`${key} · `);
  let passed = 0;
  for (const [start, end] of highlights) {
    const mark = document.createElement("mark");
    mark.textContent = name.slice(start, end);
    whole.append(name.slice(passed, start), mark);
    passed = end;
  }
  whole.append(name.slice(passed));
  return whole;
}

function describe(value: Value): string {
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  return typeof value === "string" ? value : (value?.toLocaleString("en") ?? "");
}
