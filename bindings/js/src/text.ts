// Strings as the bytes that a file holds, and back.
//
// A string is stored as UTF-8. A byte of a file that is not UTF-8 becomes the lone surrogate
// U+DC00 plus that byte, as in Python. So every key has a string, and that string finds it again.

/** A key or a pattern. */
export type Text = string | Uint8Array;

const FIRST_ESCAPE = 0xdc00;
const LONE_SURROGATE = /(\p{Surrogate})/u;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Returns the bytes that a file has for `text`. */
export function bytesOf(text: Text): Uint8Array {
  if (typeof text !== "string") {
    if (!isBytes(text)) throw new TypeError(`expected a string or a Uint8Array, not ${typeof text}`);
    return text;
  }
  if (!LONE_SURROGATE.test(text)) return encoder.encode(text);
  // Every second piece is a lone surrogate.
  const pieces = text.split(LONE_SURROGATE);
  return Uint8Array.from(
    pieces.flatMap((piece, index) => (index % 2 === 0 ? [...encoder.encode(piece)] : [byteOf(piece)])),
  );
}

/** Returns the bytes that a file has for a field of a record. An object is written as JSON. */
export function bytesOfField(field: unknown): Uint8Array {
  if (typeof field === "string" || isBytes(field)) return bytesOf(field);
  if (field === null || field === undefined) return new Uint8Array();
  return bytesOf(typeof field === "object" ? JSON.stringify(field) : (field as number).toString());
}

/** Returns the bytes of each item if `field` is an array, and otherwise those of the field itself. */
export function itemsOfField(field: unknown): Uint8Array[] {
  if (!Array.isArray(field)) return [bytesOfField(field)];
  return field.filter((item) => item !== null && item !== undefined).map(bytesOfField);
}

/** Unlike `instanceof`, this also knows the arrays of another frame. */
export function isBytes(value: unknown): value is Uint8Array {
  return Object.prototype.toString.call(value) === "[object Uint8Array]";
}

/** Half of a character that was cut in two stands for no byte, and becomes one that no text has. */
function byteOf(surrogate: string): number {
  const byte = surrogate.charCodeAt(0) - FIRST_ESCAPE;
  return byte >= 0x80 && byte <= 0xff ? byte : 0xff;
}

export function textOf(bytes: Uint8Array): string {
  return decoded(bytes) ?? withEscapes(bytes);
}

function decoded(bytes: Uint8Array): string | undefined {
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

function withEscapes(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; ) {
    const lead = bytes[start] ?? 0;
    const length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;
    const character = decoded(bytes.subarray(start, start + length));
    text += character ?? String.fromCharCode(FIRST_ESCAPE + lead);
    start += character === undefined ? 1 : length;
  }
  return text;
}
