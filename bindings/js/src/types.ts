// The types that the reader and the builder share.

/** A number, or a bigint if it is too large for a number to hold exactly. */
export type Integer = number | bigint;

/** What a key maps to. In a set it is `undefined`. */
export type Value = Integer | string | Uint8Array | undefined;

/** What the keys of a map have as their values. Text is compressed, and bytes are not. */
export type ValueKind = "u64" | "i64" | "f64" | "bytes" | "text";

/** From the smallest file to the quickest one. */
export type Preset = "tiny" | "small" | "default" | "balanced" | "fast";

/** Returns `value`, unless it is no whole number from 0 up to `largest`. */
export function whole(value: number, name: string, largest: number = 2 ** 32 - 1): number {
  if (!(value >= 0 && value <= largest && Math.floor(value) === value)) {
    throw new RangeError(`${name} must be a whole number from 0, not ${String(value)}`);
  }
  return value;
}

/** A field of a record. It is stored as text, and a missing one is empty. */
export type Field = string | Uint8Array | number | bigint | boolean | null | undefined;

/** Throws if `options` has a member that is not `known`, which is usually a misspelling. */
export function checkOptions(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new TypeError(`there is no option "${unknown}"; the options are ${known.join(", ")}`);
  }
}
