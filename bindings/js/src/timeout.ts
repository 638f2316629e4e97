// The clock and the error of timeouts. The WebAssembly imports them.

export function now(): number {
  return performance.now();
}

/** Returns an error that has the same name as the reason of `AbortSignal.timeout`. */
export function timeoutError(): Error {
  return Object.assign(new Error("the query timed out"), { name: "TimeoutError" });
}
