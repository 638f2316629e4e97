// Calling the methods of `worker.ts` from the page.

import type { Methods, Reply } from "./worker.js";

/** A worker of its own for one dictionary. */
export class SearchWorker {
  readonly #worker = new Worker(new URL("worker.ts", import.meta.url), { type: "module" });
  /** What to do with the reply to each call that has none yet. */
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  #calls = 0;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#settle(data);
    this.#worker.onerror = () => this.close("the worker has failed");
  }

  call<M extends keyof Methods>(
    method: M,
    ...parameters: Parameters<Methods[M]>
  ): Promise<Awaited<ReturnType<Methods[M]>>> {
    const id = ++this.#calls;
    this.#worker.postMessage({ id, method, parameters });
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, (reply) => {
        if ("error" in reply) reject(new Error(reply.error));
        else resolve(reply.result as Awaited<ReturnType<Methods[M]>>);
      });
    });
  }

  /** Ends the worker at once, frees its memory, and rejects the calls that are still waiting. */
  close(error: string = "the worker was closed"): void {
    this.#worker.terminate();
    for (const id of this.#waiting.keys()) this.#settle({ id, error });
  }

  #settle(reply: Reply): void {
    this.#waiting.get(reply.id)?.(reply);
    this.#waiting.delete(reply.id);
  }
}
