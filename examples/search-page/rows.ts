// From the bytes of a text file to its rows.

export interface Row {
  /** The line on which it starts, from 1. */
  line: number;
  cells: string[];
}

/** Returns the text of `bytes`, and a remark if their encoding had to be guessed. */
export function decode(bytes: Uint8Array): { text: string; remark?: string } {
  const mark = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  if (mark !== undefined) return { text: new TextDecoder(mark).decode(bytes) };
  const isControl = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 26);
  if (bytes.some(isControl)) throw new Error("it is neither a colex file nor text");
  try {
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes) };
  } catch {
    const remark = "It is not UTF-8, so it was read as windows-1252. If letters look wrong, save it as UTF-8.";
    return { text: new TextDecoder("windows-1252").decode(bytes), remark };
  }
}

/** Returns what separates the columns of `text`. It is empty for a plain list. */
export function delimiterOf(fileName: string, text: string): string {
  const [firstLine = ""] = /\S.*/.exec(text) ?? [];
  if (firstLine.includes("\t")) return "\t";
  if (!/\.csv$/i.test(fileName)) return "";
  return firstLine.split(";").length > firstLine.split(",").length ? ";" : ",";
}

/** Yields the rows of `text` that are not blank. Only CSV has cells in quotes. */
export function* rowsOf(text: string, delimiter: string): Generator<Row> {
  const isCsv = delimiter === "," || delimiter === ";";
  const plain = `[^${delimiter}\\r\\n]*`;
  const cellPattern = new RegExp(isCsv ? `"((?:[^"]|"")*)"|(?!")${plain}` : plain, "y");
  let [at, line] = [0, 1];
  while (at < text.length) {
    const row: Row = { line, cells: [] };
    do {
      cellPattern.lastIndex = at;
      const [whole, quoted] = cellPattern.exec(text) ?? [];
      if (whole === undefined) throw new Error(`line ${line}: a quote is never closed`);
      row.cells.push(quoted?.replaceAll('""', '"') ?? whole);
      line += quoted?.match(/\r\n?|\n/g)?.length ?? 0;
      at += whole.length + 1;
    } while (text[at - 1] === delimiter);

    const end = text[at - 1] ?? "\n";
    if (end !== "\r" && end !== "\n") throw new Error(`line ${line}: text follows a closing quote`);
    if (end === "\r" && text[at] === "\n") at += 1;
    line += 1;
    if (row.cells.some((cell) => cell.trim() !== "")) yield row;
  }
}
