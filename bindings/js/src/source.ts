// Getting the bytes of a file, in a browser and in Node.

/** A file's bytes, or where they are. In Node, a string without a scheme is a path. */
export type Source = ArrayBufferLike | ArrayBufferView | Blob | Response | URL | string;

/** What is used of Node, so that the package needs no declarations of it. */
interface Process {
  versions?: { node?: string };
  getBuiltinModule?(name: string): unknown;
}

interface Files {
  readFile(path: string | URL): Promise<Uint8Array>;
}

const node = (globalThis as { process?: Process }).process;

export async function bytesFrom(source: Source): Promise<Uint8Array> {
  if (typeof source === "string" || source instanceof URL) {
    return isLocal(source) ? readFile(source) : bytesFrom(await fetch(source));
  }
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (typeof source !== "object" || source === null) {
    throw new TypeError("expected bytes, a Blob, a Response or a URL");
  }
  if ("ok" in source && !source.ok) {
    throw new Error(`${source.url || "the response"} has the status ${source.status}`);
  }
  return new Uint8Array("arrayBuffer" in source ? await source.arrayBuffer() : source);
}

function isLocal(place: string | URL): boolean {
  return node?.versions?.node !== undefined && !/^(https?|data|blob):/i.test(String(place));
}

async function readFile(place: string | URL): Promise<Uint8Array> {
  // A bundler that could read this name would look for the module. Node has the first way from 20.16 on.
  const name = "node:fs/promises";
  const files = (node?.getBuiltinModule?.(name) ??
    (await import(/* @vite-ignore */ /* webpackIgnore: true */ name))) as Files;
  return files.readFile(/^file:/i.test(String(place)) ? new URL(place) : place);
}

/** What wasm-bindgen writes for a module. */
interface Glue {
  default(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  initSync(options: { module: WebAssembly.Module }): unknown;
}

/** Returns a function that starts the WebAssembly at `url` once, and tries again after a failure. */
export function starter(url: URL, glue: Glue): () => Promise<unknown> {
  async function start(): Promise<unknown> {
    const module = await WebAssembly.compile((await bytesFrom(url)) as Uint8Array<ArrayBuffer>);
    // The other way would make Node load its `fetch`, which takes longer than all the rest.
    return isLocal(url) ? glue.initSync({ module }) : glue.default({ module_or_path: module });
  }
  let started: Promise<unknown> | undefined;
  return () =>
    (started ??= start().catch((error: unknown) => {
      started = undefined;
      throw error;
    }));
}
