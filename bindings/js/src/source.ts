// Getting the bytes of a file, in a browser and in Node.

/** A file's bytes, or where they are. In Node, a string without a scheme is a path. */
export type Source = ArrayBufferLike | ArrayBufferView | Blob | Response | URL | string;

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
  const { process } = globalThis as { process?: { versions?: { node?: string } } };
  return process?.versions?.node !== undefined && !/^(https?|data|blob):/i.test(String(place));
}

async function readFile(place: string | URL): Promise<Uint8Array> {
  // A bundler that could read this name would look for the module.
  const name = "node:fs/promises";
  const files = (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)) as {
    readFile(path: string | URL): Promise<Uint8Array>;
  };
  return files.readFile(/^file:/i.test(String(place)) ? new URL(place) : place);
}

/** Returns a function that starts the WebAssembly at `url` once, and tries again after a failure. */
export function starter(
  url: URL,
  start: (options: { module_or_path: Uint8Array<ArrayBuffer> }) => Promise<unknown>,
): () => Promise<unknown> {
  let started: Promise<unknown> | undefined;
  return () =>
    (started ??= bytesFrom(url)
      .then((bytes) => start({ module_or_path: bytes as Uint8Array<ArrayBuffer> }))
      .catch((error: unknown) => {
        started = undefined;
        throw error;
      }));
}
