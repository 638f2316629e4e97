// A text box with a list of matches below it, after the ARIA pattern for a combobox.

import type { RecordMatch, Value } from "colex-trie";

import { contentOf } from "./option.js";

/** These keys move the caret, so they take the visual focus from the list back to the text. */
const CARET_KEYS = ["ArrowLeft", "ArrowRight", "Home", "End"];

export class Combobox {
  readonly #box: HTMLInputElement;
  readonly #popup: HTMLElement;
  readonly #list: HTMLElement;
  readonly #search: () => void;
  #keys: string[] = [];
  /** The place of the match that the arrow keys have reached, or -1 for the box itself. */
  #active = -1;
  /** Whether the user wants to see matches. Those that arrive after the list was closed do not open it. */
  #isWanted = true;

  /** `popup` holds the listbox. `search` is called whenever the text has changed, and calls `show`. */
  constructor(box: HTMLInputElement, popup: HTMLElement, search: () => void) {
    this.#box = box;
    this.#popup = popup;
    this.#list = popup.querySelector("[role=listbox]") ?? popup;
    this.#search = search;
    box.addEventListener("input", () => this.#change(true));
    box.addEventListener("click", () => this.setOpen(true));
    box.addEventListener("keydown", (event) => this.#press(event));
    for (const element of [box, popup]) {
      element.addEventListener("focusout", ({ relatedTarget }) => {
        if (relatedTarget !== box && !popup.contains(relatedTarget as Node | null)) this.setOpen(false);
      });
    }
    // A click in the list must not take the focus from the box.
    popup.addEventListener("mousedown", (event) => event.preventDefault());
  }

  show(matches: RecordMatch<Value>[]): void {
    this.#keys = matches.map((match) => match.key);
    this.#list.replaceChildren(...matches.map((match, place) => this.#option(match, place)));
    this.setOpen(this.#isWanted);
  }

  /** An open list is visible only while it has matches. */
  setOpen(isOpen: boolean): void {
    this.#isWanted = isOpen;
    this.#popup.hidden = !isOpen || this.#keys.length === 0;
    this.#box.setAttribute("aria-expanded", String(!this.#popup.hidden));
    this.#activate(-1);
  }

  #change(isOpen: boolean): void {
    this.setOpen(isOpen);
    this.#search();
  }

  #option(match: RecordMatch<Value>, place: number): HTMLElement {
    const option = document.createElement("li");
    option.id = `match-${place}`;
    option.setAttribute("role", "option");
    option.addEventListener("click", () => this.#choose(place));
    option.append(...contentOf(match));
    return option;
  }

  #press(event: KeyboardEvent): void {
    // While an input method composes a character, these keys choose among its candidates. Safari
    // ends the composition before it sends the last of them, and gives that this code.
    if (event.isComposing || event.keyCode === 229) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      if (this.#popup.hidden) this.setOpen(true);
      const count = this.#keys.length;
      const next = event.key === "ArrowDown" ? this.#active + 1 : Math.max(this.#active, 0) - 1;
      this.#activate(count > 0 ? (next + count) % count : -1);
    } else if (event.key === "Enter" && this.#active >= 0) {
      this.#choose(this.#active);
    } else if (event.key === "Escape" && this.#popup.hidden) {
      this.#box.value = "";
      this.#change(false);
    } else if (event.key === "Escape") {
      this.setOpen(false);
    } else {
      if (CARET_KEYS.includes(event.key)) this.#activate(-1);
      return;
    }
    event.preventDefault();
  }

  #choose(place: number): void {
    this.#box.value = this.#keys[place] ?? "";
    this.#change(false);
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
