// The attribute half of a shapefile: a dBase table.
import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { InputError } from "../../../core/errors.ts";
import type { Field, Value } from "../../project/layers.ts";
import { checkLimit } from "../limits.ts";
import { distinctNames } from "../tables/columns.ts";
import {
  type Encoding,
  chosenEncoding,
  guessEncoding,
  isEvidentlyUtf8,
  knownEncoding,
} from "../encoding.ts";

/** Code pages, by the header's language byte. */
const LANGUAGES: Record<number, number> = {
  1: 437,
  2: 850,
  3: 1252,
  8: 865,
  19: 932,
  31: 852,
  36: 860,
  38: 866,
  77: 936,
  78: 949,
  79: 950,
  80: 874,
  88: 1252,
  89: 1252,
  100: 852,
  101: 866,
  102: 865,
  103: 861,
  106: 737,
  107: 857,
  120: 950,
  121: 949,
  122: 936,
  123: 932,
  124: 874,
  125: 1255,
  126: 1256,
  200: 1250,
  201: 1251,
  202: 1254,
  203: 1253,
  204: 1257,
};
const DELETED = 0x2a;
const END_OF_FIELDS = 0x0d;

interface Column {
  name: Buffer;
  kind: string;
  start: number;
  width: number;
  decimals: number;
}

/** `labels` are the encoding that the user chose, and the one in the .cpg file. A deleted row is null. */
export function readDbf(
  file: string,
  dbf: Buffer,
  labels: { chosen?: string; cpg?: string },
  notes: string[],
): { fields: Field[]; rows: (Value[] | null)[]; encoding: string } {
  const damaged = new InputError(`"${file}" is cut short or damaged. Get a complete copy of it.`);
  if (dbf.length < 33) throw damaged;
  const count = dbf.readUInt32LE(4);
  const headerBytes = dbf.readUInt16LE(8);
  const rowBytes = dbf.readUInt16LE(10);
  if (rowBytes === 0 || headerBytes + count * rowBytes > dbf.length) throw damaged;
  checkLimit(file, "features", count);
  const columns: Column[] = [];
  for (let at = 32, start = 1; at + 32 < headerBytes && dbf[at] !== END_OF_FIELDS; at += 32) {
    const name = dbf.subarray(at, Math.min(at + 11, dbf.indexOf(0, at) >>> 0));
    columns.push({
      name,
      kind: String.fromCharCode(dbf[at + 11]),
      start,
      width: dbf[at + 16],
      decimals: dbf[at + 17],
    });
    start += dbf[at + 16];
    if (start > rowBytes) throw damaged;
  }

  const body = dbf.subarray(headerBytes, headerBytes + count * rowBytes);
  const text = Buffer.concat([...columns.flatMap(({ name }) => [name, Buffer.from(" ")]), body]);
  const encoding = settleEncoding(file, text, labels, LANGUAGES[dbf[29]], notes);
  const decode = (bytes: Buffer): string =>
    iconv.decode(bytes, encoding).replaceAll("\0", "").trim();
  const names = distinctNames(
    columns.map(({ name }) => decode(name)),
    notes,
  );
  const rows = Array.from({ length: count }, (_, row) => {
    const record = body.subarray(row * rowBytes);
    if (record[0] === DELETED) return null;
    return columns.map(({ kind, start, width }, column) => {
      const cell = decode(record.subarray(start, start + width));
      const value = valueOf(kind, cell);
      if (!Number.isNaN(value)) return value;
      throw new InputError(
        `Row ${row + 1} of "${file}" has "${cell}" in the numeric field "${names[column]}". Mend it in a GIS.`,
      );
    });
  });
  const fields = columns.map(({ kind, decimals }, column): Field => {
    const name = names[column];
    if (!"NFL".includes(kind)) return { name, type: "text" };
    const isWhole = decimals === 0 && rows.every((row) => Number.isSafeInteger(row?.[column] ?? 0));
    return { name, type: isWhole ? "integer" : "real" };
  });
  return { fields, rows, encoding };
}

function valueOf(kind: string, cell: string): Value {
  if (cell === "") return null;
  if (kind === "N" || kind === "F")
    return /^(\*+|nan|null)$/i.test(cell) ? null : Number(cell.replace(",", "."));
  if (kind === "L") return cell === "?" ? null : Number(/[TY]/i.test(cell));
  if (kind === "D")
    return /^0+$/.test(cell) ? null : cell.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  return cell;
}

function settleEncoding(
  file: string,
  text: Buffer,
  { chosen, cpg }: { chosen?: string; cpg?: string },
  codePage: number | undefined,
  notes: string[],
): Encoding {
  if (chosen) return chosenEncoding(chosen);
  const labelled = knownEncoding(cpg ?? "") ?? knownEncoding(`cp${codePage}`);
  const labelledUtf8 = /utf-?8/i.test(labelled ?? "");
  if (labelled && !labelledUtf8) {
    if (!isEvidentlyUtf8(text)) return labelled;
    notes.push(`The text is labelled ${labelled} but is UTF-8, and was read so.`);
  }
  // A full field may end in the middle of a character, so a few faults do not disprove UTF-8.
  const read = isUtf8(text) ? "" : text.toString("utf8");
  const faults = read.match(/\ufffd/g)?.length ?? 0;
  const sound = read.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0;
  return faults <= sound / 5 ? "utf-8" : guessEncoding(file, text, notes);
}
