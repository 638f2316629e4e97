// Guessing what the columns of a table are for, and building a dictionary of its rows.

import { decode, delimiterOf, rowsOf, type Row } from "./rows.js";

/** What each column is used for. Columns are numbered from 0. */
export interface Choice {
  delimiter: string;
  hasHeader: boolean;
  name: number;
  weight?: number;
  /** Its names are separated by `|`. */
  aliases?: number;
  context?: number;
  filter?: number;
  shown: number[];
}

export interface Table {
  firstRow: string[];
  /** A guess, which the user can change. */
  choice: Choice;
  remark?: string;
}

/** A colex file starts with these bytes. */
const SIGNATURE = [0x89, 0x43, 0x4c, 0x58];
/** The guess looks at this many rows. */
const SAMPLED_ROWS = 200;
/** A menu with more filter values than this would be of no use. */
const MOST_FILTERS = 500;

/** Looks at the first rows of `file`. Returns nothing if it is a colex file. */
export async function inspect(file: File): Promise<Table | undefined> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (file.name.endsWith(".colex") || SIGNATURE.every((byte, at) => bytes[at] === byte)) return undefined;
  const { text, remark } = decode(bytes);
  const delimiter = delimiterOf(file.name, text);
  const rows: string[][] = [];
  for (const { cells } of rowsOf(text, delimiter)) {
    if (rows.push(cells) === SAMPLED_ROWS) break;
  }
  const [firstRow] = rows;
  if (firstRow === undefined) throw new Error("it is empty");
  return { firstRow, choice: guess(firstRow, rows.slice(1), delimiter), remark };
}

function guess(firstRow: string[], laterRows: string[][], delimiter: string): Choice {
  const columns = [...firstRow.keys()];
  const cellsOf = (column: number) => laterRows.map((row) => row[column] ?? "").filter((cell) => cell !== "");
  const numeric = columns.filter((column) => {
    const cells = cellsOf(column);
    return cells.filter(isNumber).length > cells.length / 2;
  });
  const hasTitle = (column: number) => firstRow[column] !== "" && !isNumber(firstRow[column] ?? "");
  const hasHeader = columns.length > 1 && (numeric.length > 0 ? numeric.some(hasTitle) : delimiter !== "\t");
  const titled = (pattern: RegExp) => (hasHeader ? columns.find((at) => pattern.test(firstRow[at] ?? "")) : undefined);

  const name = titled(/^(name|title)$/i) ?? columns.find((column) => !numeric.includes(column)) ?? 0;
  // Numbers with leading zeros are codes, and rank nothing.
  const isAmount = (column: number) => column !== name && !cellsOf(column).some((cell) => /^0\d/.test(cell));
  const id = titled(/^id$/i);
  const weight = numeric.find((column) => isAmount(column) && column !== id);
  const aliases = titled(/^alias/i);
  const shown = columns.filter((column) => column !== name && column !== aliases);
  const [context, filter] = [titled(/^(country|state|region)$/i), titled(/^(continent|category|type)$/i)];
  return { delimiter, hasHeader, name, weight, aliases, context, filter, shown };
}

function isNumber(cell: string): boolean {
  return /^\s*[-+]?\d+(\.\d+)?(e[-+]?\d+)?\s*$/i.test(cell);
}

/** Builds the colex file of a table. It also returns the number of rows, and the values of the filter. */
export async function fileOfTable(
  file: Blob,
  choice: Choice,
): Promise<{ bytes: Uint8Array; rows: number; filters: string[] }> {
  const all = [...rowsOf(decode(new Uint8Array(await file.arrayBuffer())).text, choice.delimiter)];
  const columnCount = all[0]?.cells.length ?? 0;
  const records = all.slice(choice.hasHeader ? 1 : 0).map((row) => recordOf(row, choice, columnCount));
  const filters = choice.filter === undefined ? [] : [...new Set(records.map(({ filter }) => filter))].sort();
  if (filters.length > MOST_FILTERS) throw new Error(`the filter has more than ${MOST_FILTERS} different values`);

  // A page that only opens colex files never loads this module.
  const { buildRecords } = await import("colex-trie/build");
  const bytes = await buildRecords(records, {
    key: "name",
    weight: choice.weight === undefined ? undefined : "weight",
    alias: "aliases",
    aliasSeparator: "|",
    context: "context",
    filter: "filter",
    value: "shown",
  });
  return { bytes, rows: records.length, filters };
}

function recordOf({ line, cells }: Row, choice: Choice, columnCount: number) {
  const cell = (column?: number): string => (column === undefined ? "" : (cells[column] ?? ""));
  const weight = cell(choice.weight).trim();
  if (cells.slice(columnCount).some((extra) => extra !== "")) {
    throw new Error(`line ${line}: it has ${cells.length} columns, and the first row has ${columnCount}`);
  } else if (cell(choice.name).trim() === "") {
    throw new Error(`line ${line}: it has no name`);
  } else if (weight !== "" && !isNumber(weight)) {
    throw new Error(`line ${line}: the weight “${weight}” is not a number`);
  }
  return {
    name: cell(choice.name),
    weight: Number(weight),
    aliases: cell(choice.aliases),
    context: cell(choice.context),
    filter: cell(choice.filter),
    shown: choice.shown.map(cell).filter((text) => text !== "").join(" · "),
  };
}
