// From rows of text to typed features: finds the header, and checks every row against it.
import { InputError } from "../../../core/errors.ts";
import { counted, listed } from "../../../core/wording.ts";
import type { FeatureSource } from "../../project/layers.ts";
import { ColumnSurvey, distinctNames, isMissingMark } from "./columns.ts";
import { withPoints } from "./coordinates.ts";
import { checkLimit } from "../limits.ts";
import type { Reading } from "../settings.ts";

export interface TextRow {
  line: number;
  /** Trimmed. */
  cells: string[];
}

export interface TextTable {
  file: string;
  /** Starts from the top each time. */
  rows(): AsyncIterable<TextRow[]>;
  /** The decimal mark that the format implies. */
  decimal?: "point" | "comma";
  notes: string[];
}

const PREVIEW_ROWS = 20_000;

const filledIn = (row: TextRow): number =>
  row.cells.reduce((sum, cell) => sum + Number(cell !== ""), 0);

/** Under the header, a row with words over two or more columns of numbers, and no number of its own. */
function isUnitsRow({ cells }: TextRow, below: TextRow[]): boolean {
  const isNumber = (cell = ""): boolean => /^[-+]?[\d.,]+$/.test(cell);
  if (cells.every((cell) => cell === "" || cell === "-")) return true;
  const overNumbers = cells.filter(
    (cell, column) =>
      cell && !isMissingMark(cell) && below.every((row) => isNumber(row.cells[column] || "0")),
  );
  return (
    !cells.some(isNumber) &&
    (overNumbers.length >= 2 || overNumbers.some((cell) => /^[([].*[)\]]$/.test(cell)))
  );
}

/** The first row that is about as full as the fullest: titles above it have a cell or two. */
async function findHeader({ file, rows, notes }: TextTable, settings: Reading): Promise<TextRow> {
  for await (const batch of rows()) {
    const top = batch
      .filter((row) => filledIn(row) > 0 && !(filledIn(row) === 1 && row.cells[0].startsWith("# ")))
      .slice(0, 100);
    const widths = [...Map.groupBy(top, (row) => row.cells.length).values()];
    const usual = widths.reduce((best, group) => (group.length >= best.length ? group : best), []);
    const fullest = Math.max(...usual.map(filledIn));
    const chosen = settings.header;
    const header = chosen
      ? batch.find((row) => row.line === chosen && filledIn(row) > 0)
      : top.find((row) => filledIn(row) > fullest / 2 || (fullest === 2 && row.cells[0] === ""));
    if (!header) continue;
    settings.header = header.line;
    if (!chosen && header.cells.every((cell) => /^-?\d*\.\d+$|^-?\d{1,3}$/.test(cell))) {
      throw new InputError(
        `"${file}" has no header: line ${header.line} is all numbers. Add a first line of column names, or say that this is one (--header ${header.line}).`,
      );
    }
    const titles = batch.filter((row) => row.line < header.line && filledIn(row) > 0);
    if (titles.length > 0)
      notes.push(
        `The header is on line ${header.line}. ${counted(titles.length, "line")} above it, starting "${titles[0].cells.find(Boolean)}", ${titles.length > 1 ? "were" : "was"} taken for a title.`,
      );
    const width =
      1 +
      Math.max(
        ...[header, ...usual].map((row) =>
          row.cells.slice(0, header.cells.length).findLastIndex(Boolean),
        ),
      );
    const [next, ...rest] = top.filter((row) => row.line > header.line);
    const hasUnits = rest.length > 0 && isUnitsRow(next, rest);
    if (hasUnits)
      notes.push(
        `Line ${next.line} (${next.cells.filter(Boolean).join(", ")}) was taken for units, and left out.`,
      );
    return { line: hasUnits ? next.line : header.line, cells: header.cells.slice(0, width) };
  }
  if (settings.header)
    throw new InputError(
      `Line ${settings.header} of "${file}" is blank or past its end, so it cannot be the header.`,
    );
  throw new InputError(`"${file}" is empty. Choose a table with a header and at least one row.`);
}

export async function typeTable(table: TextTable, settings: Reading): Promise<FeatureSource> {
  const { file, notes } = table;
  const header = await findHeader(table, settings);
  const width = header.cells.length;
  checkLimit(file, "columns", width);
  const names = distinctNames(header.cells, notes);
  const stray = [...(settings.text ?? []), ...(settings.serials ?? [])].find(
    (name) => !names.includes(name),
  );
  if (stray !== undefined)
    throw new InputError(`"${file}" has no column "${stray}". Choose from: ${listed(names, 30)}.`);
  const surveys = names.map((name) => new ColumnSurvey(name, settings));
  const ragged = (row: TextRow): InputError =>
    new InputError(
      `Line ${row.line} of "${file}" has ${counted(row.cells.length, "cell")}, but the header has ${width}. Mend that line: it may be cut short, or hold an unquoted separator.`,
    );

  let count = 0;
  let lastLine = header.line;
  /** Lone cells after a blank line: footnotes, if nothing but more of them follows. */
  let footnotes: TextRow[] = [];
  const totals: number[] = [];
  const take = (row: TextRow): void => {
    if (row.cells.length < width || row.cells.findLastIndex(Boolean) >= width) throw ragged(row);
    for (let column = 0; column < width; column++) surveys[column].see(row.cells[column], row.line);
    lastLine = row.line;
    count++;
    if (/^(grand )?(totals?|sum):?$/i.test(row.cells.find(Boolean)!)) totals.push(row.line);
  };
  for await (const batch of table.rows()) {
    for (const row of batch) {
      const filled = filledIn(row);
      if (row.line <= header.line || filled === 0) continue;
      if (width > 1 && filled === 1 && row.line > lastLine + 1 && /\p{L}.*\s/u.test(row.cells[0])) {
        footnotes.push(row);
        continue;
      }
      if (footnotes.length > 0) footnotes.forEach(take);
      footnotes = [];
      take(row);
    }
    if (settings.isPreview && count >= PREVIEW_ROWS) break;
  }
  if (count === 0)
    throw new InputError(`"${file}" has a header but no rows. Choose a table with data.`);
  if (footnotes.length > 0)
    notes.push(
      `The text from line ${footnotes[0].line} on ("${footnotes[0].cells[0]}") was taken for a footnote.`,
    );

  if (totals.length === 1 && totals[0] === lastLine && count > 2) {
    throw new InputError(
      `Line ${lastLine} of "${file}" is a row of totals, which would be read as data. Delete it, or give it another name if it is data.`,
    );
  }

  const proven = new Set(surveys.flatMap((survey) => survey.provenDecimal ?? []));
  settings.decimal ??= proven.size === 1 ? [...proven][0] : table.decimal;
  const columns = surveys.map((survey) => survey.conclude(file, settings.decimal, notes));
  const source: FeatureSource = {
    fields: columns.map((column) => column.field),
    notes,
    async *batches() {
      for await (const batch of table.rows()) {
        if (batch[0]?.line > lastLine) return;
        const rows = batch.filter(
          (row) => row.line > header.line && row.line <= lastLine && filledIn(row) > 0,
        );
        yield rows.map(({ cells }) => ({
          values: columns.map((column, index) => column.read(cells[index])),
        }));
      }
    },
  };
  return withPoints(file, source, settings);
}
