// Getting the bytes of a file, in a browser and in Node.

/** A file's bytes, or where they are. In Node, a string without a scheme is a path. */
export type Source = ArrayBufferLike | ArrayBufferView | Blob | Response | ReadableStream<Uint8Array> | URL | string;

/** What is used of Node, so that the package needs no declarations of it. */
interface Process {
  versions?: { node?: string };
  getBuiltinModule?(name: string): unknown;
}

interface Files {
  readFile(path: string | URL): Promise<Uint8Array>;
}

const EXPECTED = "expected bytes, a Blob, a Response, a ReadableStream or a URL";

const node = (globalThis as { process?: Process }).process;
export const isNode: boolean = node?.versions?.node !== undefined;

export async function bytesFrom(source: Source): Promise<Uint8Array> {
  if (typeof source === "string" || source instanceof URL) {
    return isLocal(source) ? readFile(source) : bytesFrom(await fetch(source));
  }
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (typeof source !== "object" || source === null) {
    throw new TypeError(EXPECTED);
  }
  // The second kind is a stream of Node's own.
  if ("getReader" in source || Symbol.asyncIterator in source) return bytesFrom(new Response(source as BodyInit));
  if ("ok" in source && !source.ok) {
    throw new Error(`${source.url || "the response"} has the status ${source.status}`);
  }
  if ("arrayBuffer" in source) return new Uint8Array(await source.arrayBuffer());
  if (!("byteLength" in source || Array.isArray(source))) throw new TypeError(EXPECTED);
  return new Uint8Array(source);
}

function isLocal(place: string | URL): boolean {
  return isNode && !/^(https?|data|blob):/i.test(String(place));
}

async function readFile(place: string | URL): Promise<Uint8Array> {
  // A bundler that could read this name would look for the module. Node has the first way from 20.16 on.
  const name = "node:fs/promises";
  const files = (node?.getBuiltinModule?.(name) ??
    (await import(/* @vite-ignore */ /* webpackIgnore: true */ name))) as Files;
  return files.readFile(/^file:/i.test(String(place)) ? new URL(place) : place);
}
