// The lazy iterator behind every query with many answers.

import { whole } from "./types.js";
import type { Cursor } from "./wasm/reader.js";

/** The cursors of one dictionary that have not ended. They keep its memory, so closing frees them. */
export class Cursors {
  readonly #open = new Set<Cursor>();
  #isClosed = false;

  add(cursor: Cursor): void {
    this.#open.add(cursor);
  }

  free(cursor: Cursor): void {
    if (this.#open.delete(cursor)) cursor.free();
  }

  close(): void {
    this.#isClosed = true;
    for (const cursor of this.#open) this.free(cursor);
  }

  check(): void {
    if (this.#isClosed) throw new Error("the dictionary is closed");
  }
}

/** Frees the cursors of iterators that were dropped before their end. Some hosts lack this class. */
const abandoned =
  typeof FinalizationRegistry === "undefined"
    ? undefined
    : new FinalizationRegistry<[Cursors, Cursor]>(([cursors, cursor]) => cursors.free(cursor));

/** Moves `cursor` on, and returns what it then stands at. */
export type Step<T> = (cursor: Cursor) => T | undefined;

/** The answers to a query, which are found as they are asked for. It can be gone through once. */
export class Results<T> implements IterableIterator<T> {
  readonly #cursors: Cursors;
  readonly #cursor: Cursor;
  readonly #step: Step<T>;
  #left: number;

  /** @internal */
  constructor(cursors: Cursors, start: () => Cursor, step: Step<T>, limit: number = Infinity) {
    this.#left = whole(limit, "limit", Infinity);
    this.#cursors = cursors;
    this.#cursor = start();
    this.#step = step;
    cursors.add(this.#cursor);
    abandoned?.register(this, [cursors, this.#cursor], this);
  }

  /** Throws if the dictionary has been closed. */
  next(): IteratorResult<T, undefined> {
    this.#cursors.check();
    const value = this.#left > 0 ? this.#step(this.#cursor) : undefined;
    if (value === undefined) return this.return();
    this.#left -= 1;
    return { done: false, value };
  }

  /** Ends it, as `break` does. */
  return(): IteratorResult<T, undefined> {
    this.#left = 0;
    this.#cursors.free(this.#cursor);
    abandoned?.unregister(this);
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }
}
