// The form in which the user says what each column of a table is for.

import type { Choice, Table } from "./table.js";

const ROLES = ["name", "weight", "aliases", "context", "filter"] as const;

/** Shows the columns of `table` in `form`, and calls `change` whenever the user chooses others. */
export function showColumns(form: HTMLFormElement, table: Table, change: (choice: Choice) => void): void {
  const { firstRow, choice } = table;
  const labels = firstRow.map((cell, at) => (choice.hasHeader ? cell : `${at + 1}: ${cell}`).slice(0, 30));
  const header = form.elements.namedItem("header") as HTMLInputElement;
  const menuOf = (role: string) => form.elements.namedItem(`${role}-column`) as HTMLSelectElement;
  const checkboxes = labels.map((_, column) => {
    const checked = choice.shown.includes(column);
    return Object.assign(document.createElement("input"), { type: "checkbox", checked });
  });

  header.checked = choice.hasHeader;
  for (const role of ROLES) {
    const options = labels.map((label, column) => new Option(label, String(column)));
    menuOf(role).replaceChildren(...(role === "name" ? [] : [new Option("none", "")]), ...options);
    menuOf(role).value = String(choice[role] ?? "");
  }
  form.querySelector("#shown")?.replaceChildren(
    ...checkboxes.map((checkbox, column) => {
      const label = document.createElement("label");
      label.append(checkbox, labels[column] ?? "");
      return label;
    }),
  );

  form.onchange = () => {
    const shown = [...labels.keys()].filter((column) => checkboxes[column]?.checked);
    const chosen: Choice = { ...choice, hasHeader: header.checked, shown };
    for (const role of ROLES) {
      const { value } = menuOf(role);
      if (role === "name") chosen.name = Number(value);
      else chosen[role] = value === "" ? undefined : Number(value);
    }
    if (chosen.hasHeader !== choice.hasHeader) showColumns(form, { ...table, choice: chosen }, change);
    change(chosen);
  };
}
