// Building a dictionary of records from objects.

import { addEach, exact, prepare, stored, type BuildOptions } from "./builder.js";
import { bytesOf, bytesOfField, itemsOfField } from "./text.js";
import { checkOptions } from "./types.js";
import * as glue from "./wasm/builder.js";

/** The name of one member of the records, or of several. */
type Names = string | readonly string[];

export interface RecordOptions extends Pick<BuildOptions, "preset" | "counts" | "width" | "wasm"> {
  /** The member that has the main name. */
  key: string;
  /** The number by which a record ranks. A missing one is 0. */
  weight?: string;
  /** Other names: an array, or a string that is split at `aliasSeparator`. */
  alias?: Names;
  aliasSeparator?: string;
  /** Words that may be typed after a name, such as its country. */
  context?: Names;
  /** The members that the option `where` of `autocomplete` can select by. */
  filter?: Names;
  /** The members that are returned with each record, as text. */
  value?: Names;
}

const OPTIONS = "key weight alias aliasSeparator context filter value preset counts width wasm".split(" ");

type Row = Readonly<Record<string, unknown>>;

/** Returns the file of a dictionary for `autocomplete`. Several records may have the same name. */
export async function buildRecords(
  records: Iterable<object>,
  options: RecordOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  checkOptions(options, OPTIONS);
  const { weight, alias, context, filter, value } = options;
  const unseen = new Set([weight, alias, context, filter, value].flatMap(listed));
  const prepared = await prepare(options);
  const builder = new glue.Records(prepared);
  try {
    let isEmpty = true;
    addEach(records as Iterable<Row>, "record", (row) => {
      add(builder, row, options);
      for (const name of unseen) if (name in row) unseen.delete(name);
      isEmpty = false;
    });
    if (!isEmpty && unseen.size > 0) throw new TypeError(`no record has ${JSON.stringify([...unseen])}`);
    return builder.finish() as Uint8Array<ArrayBuffer>;
  } finally {
    builder.free();
  }
}

function listed(names: Names = []): readonly string[] {
  return typeof names === "string" ? [names] : names;
}

function add(builder: glue.Records, row: Row, options: RecordOptions): void {
  const name = row[options.key];
  if (name === undefined || name === null) throw new TypeError(`it has no ${JSON.stringify(options.key)}`);
  const weight = options.weight === undefined ? undefined : exact(row[options.weight] ?? 0);
  builder.start(typeof name === "string" ? stored(name) : bytesOfField(name), weight);

  for (const field of listed(options.alias).map((column) => row[column])) {
    if (Array.isArray(field)) {
      for (const alias of itemsOfField(field)) builder.alias(alias);
    } else {
      builder.aliases(bytesOfField(field), bytesOf(options.aliasSeparator ?? ""));
    }
  }
  for (const column of listed(options.context)) {
    for (const text of itemsOfField(row[column])) builder.context(text);
  }
  for (const column of listed(options.filter)) {
    builder.filter(column, undefined);
    for (const value of itemsOfField(row[column])) builder.filter(column, value);
  }
  for (const column of listed(options.value)) builder.value(column, bytesOfField(row[column]));
}
