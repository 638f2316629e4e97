// Starting a module of WebAssembly.

import { bytesFrom, isNode, type Source } from "./source.js";

/** A compiled module, or its bytes, or where those are. */
export type Wasm = WebAssembly.Module | Source;

export interface WasmOptions {
  /**
   * The WebAssembly, for a bundler or a host in which the package cannot find its own. It is
   * `colex-trie/reader.wasm` for `open`, and `colex-trie/builder.wasm` for a build. Once it has
   * started, later calls use the same one.
   */
  wasm?: Wasm | Promise<Wasm>;
}

/** What wasm-bindgen writes for a module. */
interface Glue {
  default(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  initSync(options: { module: WebAssembly.Module }): unknown;
}

/**
 * Returns a function that starts the module called `name` once, and tries again after a failure.
 * `locate` is called only if that function is given no `wasm`, because it fails in some bundles.
 */
export function starter(name: string, locate: () => URL, glue: Glue): (options: WasmOptions) => Promise<unknown> {
  async function start({ wasm }: WasmOptions): Promise<unknown> {
    try {
      const module = await compile((await wasm) ?? locate());
      // The second way would make Node load its `fetch`, which takes longer than all the rest.
      return isNode ? glue.initSync({ module }) : await glue.default({ module_or_path: module });
    } catch (cause) {
      throw new Error(`cannot start the WebAssembly (${String(cause)}); ${advice(name, cause)}`, { cause });
    }
  }
  let started: Promise<unknown> | undefined;
  return (options) => (started = started?.catch(() => start(options)) ?? start(options));
}

async function compile(wasm: Wasm): Promise<WebAssembly.Module> {
  if (wasm instanceof WebAssembly.Module) return wasm;
  return WebAssembly.compile((await bytesFrom(wasm)) as Uint8Array<ArrayBuffer>);
}

function advice(name: string, cause: unknown): string {
  const option = `pass colex-trie/${name}.wasm as the option \`wasm\`: a WebAssembly.Module, its bytes or a URL`;
  const isForbidden = /Content.Security.Policy|CSP/.test(String(cause));
  return isForbidden ? `add 'wasm-unsafe-eval' to the page's script-src, or ${option}` : option;
}
