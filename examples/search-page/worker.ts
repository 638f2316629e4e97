// A worker that holds one dictionary and searches it, so that the page never has to wait.
//
// To use it with your own file, copy this and `client.ts`, and drop what is about tables.

import { open, type AutocompleteOptions, type Dictionary } from "colex-trie";

import { fileOfTable, inspect, type Choice } from "./table.js";

let dictionary: Dictionary | undefined;

const methods = {
  inspect,

  /** Opens a colex file, or with a `choice` of columns builds one from a table. */
  async open(file: Blob, choice?: Choice) {
    const table = choice === undefined ? undefined : await fileOfTable(file, choice);
    dictionary = await open(table?.bytes ?? file);
    // If the file has no word index, this builds one before the first keystroke needs it.
    dictionary.autocomplete("a");
    return { size: table?.rows ?? Number(dictionary.size), bytes: dictionary.byteLength, filters: table?.filters };
  },

  search(text: string, options: AutocompleteOptions) {
    const start = performance.now();
    const matches = dictionary?.autocomplete(text, options) ?? [];
    return { matches, milliseconds: performance.now() - start };
  },
};

export type Methods = typeof methods;

export interface Request {
  id: number;
  method: keyof Methods;
  parameters: unknown[];
}

export type Reply = { id: number; result: unknown } | { id: number; error: string };

async function answer({ id, method, parameters }: Request): Promise<Reply> {
  try {
    return { id, result: await (methods[method] as (...all: unknown[]) => unknown)(...parameters) };
  } catch (error) {
    return { id, error: error instanceof Error ? error.message : String(error) };
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  void answer(data).then((reply) => postMessage(reply));
});
