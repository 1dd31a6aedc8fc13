// An .xlsx workbook (ECMA-376): one sheet's stored values, as a text table.
import { basename, posix } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { counted } from "../../../core/wording.ts";
import type { FeatureSource } from "../../project/layers.ts";
import { checkLimit } from "../limits.ts";
import { type Reading, choosePart } from "../settings.ts";
import { type Element, walkXml } from "../xml.ts";
import { listZip } from "../zip.ts";
import { fromSerial } from "./dates.ts";
import { type TextRow, typeTable } from "./text-table.ts";

/** Stand-ins for the built-in number formats that mean a date, a time, or both. */
function builtInFormat(id: number): string {
  if (id === 22) return "yyyy hh";
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return "hh";
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "yyyy" : "";
}

/** Days from the epoch of 1900 to that of 1904, which old Mac workbooks use. */
const MAC_EPOCH = 1462;
const BATCH_ROWS = 5000;

/** A stored number as its format means it: a date, a clock time, a padded code, or itself. */
function asText(stored: string, format: string, epoch: number): string {
  const value = Number(stored);
  const codes = format.replaceAll(/"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi, "");
  const isDuration = /\[[hms]+\]/i.test(format);
  if (/[yd]/i.test(codes) && value >= 1 && value < 2.9e6)
    return fromSerial(value + epoch, /h/i.test(codes) || value % 1 !== 0);
  if (/[hs]/i.test(codes) && !isDuration && value >= 0 && value < 1)
    return fromSerial(100 + value, true).slice(11);
  if (/^00+$/.test(codes) && Number.isInteger(value) && value >= 0)
    return stored.padStart(codes.length, "0");
  // 1.234 could be taken for a thousand and more, and 1.2340 cannot.
  return Number.isFinite(value) ? String(value).replace(/^-?[1-9]\d{0,2}\.\d{3}$/, "$&0") : stored;
}

function columnOf(reference: string): number {
  return (
    [...reference.replace(/\d+/, "")].reduce(
      (sum, letter) => 26 * sum + letter.charCodeAt(0) - 64,
      0,
    ) - 1
  );
}

/** Text in a string, but not in its phonetic guide. */
const isStringText = ({ name, parent }: Element): boolean => name === "t" && parent?.name !== "rPh";
const unescaped = (text: string): string =>
  text.replaceAll(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

export async function readWorkbook(path: string, settings: Reading): Promise<FeatureSource> {
  const file = basename(path);
  const entries = listZip(path);
  const walk = async (name: string, close: (element: Element) => void): Promise<void> => {
    const entry = entries.find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (entry) await walkXml(file, entry.chunks(), close);
  };
  const sheets = new Map<string, string>();
  const targets = new Map<string, string>();
  let epoch = 0;
  await walk(
    "xl/_rels/workbook.xml.rels",
    ({ attributes: { Id, Target } }) =>
      Id && targets.set(Id, posix.resolve("/xl", Target).slice(1)),
  );
  await walk("xl/workbook.xml", ({ name, attributes }) => {
    if (
      name === "sheet" &&
      (!attributes.state?.toLowerCase().includes("hidden") || attributes.name === settings.layer)
    )
      sheets.set(attributes.name, targets.get(attributes.id) ?? "");
    if (name === "workbookPr" && /1|true/.test(attributes.date1904 ?? "")) epoch = MAC_EPOCH;
  });
  if (sheets.size === 0)
    throw new InputError(`"${file}" is not an .xlsx workbook. Save it again as .xlsx or CSV.`);
  const hasCells = async (target: string): Promise<boolean> => {
    let found = (entries.find(({ name }) => name === target)?.size ?? 0) > 1e5;
    if (!found) await walk(target, ({ name }) => void (found ||= name === "v" || name === "t"));
    return found;
  };
  for (const [name, target] of sheets) if (!(await hasCells(target))) sheets.delete(name);
  const sheet = choosePart(file, "layer", [...sheets.keys()], settings);

  const strings: string[] = [];
  let text = "";
  await walk("xl/sharedStrings.xml", (element) => {
    if (isStringText(element)) text += element.text;
    if (element.name !== "si") return;
    strings.push(unescaped(text));
    text = "";
  });
  const custom = new Map<string, string>();
  const formats: string[] = [];
  await walk("xl/styles.xml", ({ name, attributes: { numFmtId, formatCode }, parent }) => {
    if (name === "numFmt" && parent?.name === "numFmts") custom.set(numFmtId, formatCode);
    if (name === "xf" && parent?.name === "cellXfs")
      formats.push(custom.get(numFmtId) ?? builtInFormat(Number(numFmtId)));
  });

  const rows: TextRow[] = [];
  const notes: string[] = [];
  let cells: string[] = [];
  let column = -1;
  let width = 0;
  let line = 0;
  let hasFormula = false;
  let uncomputed = 0;
  await walk(sheets.get(sheet)!, (element) => {
    const { name, attributes } = element;
    if (name === "v" || isStringText(element)) text += element.text;
    else if (name === "f") hasFormula = true;
    else if (name === "c") {
      const { t: type = "n", s: style = "0", r: reference } = attributes;
      column = reference ? columnOf(reference) : column + 1;
      if (text !== "")
        cells[column] = (
          type === "s"
            ? (strings[Number(text)] ?? "")
            : type === "n"
              ? asText(text, formats[Number(style)] ?? "", epoch)
              : unescaped(text)
        ).trim();
      else if (hasFormula && type === "n") uncomputed++;
      [text, hasFormula] = ["", false];
    } else if (name === "row") {
      line = Number(attributes.r ?? line + 1);
      if (cells.length > 0) rows.push({ line, cells });
      width = Math.max(width, cells.length);
      checkLimit(file, "cells in a sheet", width * rows.length);
      [cells, column] = [[], -1];
    } else if (name === "mergeCell" && notes.length === 0)
      notes.push(
        `The sheet has merged cells (first: ${attributes.ref}). Only the first cell of each holds its value.`,
      );
  });
  if (uncomputed > 0)
    throw new InputError(
      `"${file}" has ${counted(uncomputed, "formula")} with no stored result. Open it in a spreadsheet, and save it again.`,
    );

  const margin = rows.reduce(
    (least, row) => Math.min(least, row.cells.findIndex(Boolean) >>> 0),
    width,
  );
  async function* batches(): AsyncGenerator<TextRow[]> {
    for (let first = 0; first < rows.length; first += BATCH_ROWS) {
      yield rows.slice(first, first + BATCH_ROWS).map((row) => ({
        line: row.line,
        cells: Array.from({ length: width - margin }, (_, k) => row.cells[margin + k] ?? ""),
      }));
    }
  }
  return typeTable({ file, rows: batches, decimal: "point", notes }, settings);
}
