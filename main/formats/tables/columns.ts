// Works out what each column of a text table holds, from all of its cells.
import { InputError } from "../../../core/errors.ts";
import { counted, listed } from "../../../core/wording.ts";
import type { Field, Value } from "../../project/layers.ts";
import type { ImportSettings } from "../settings.ts";
import { fromSerial, readDate } from "./dates.ts";

/** Missing and suppressed values. In a column of text they are ordinary words: NA is Namibia. */
const MISSING =
  /^(n\/?a|n\.a\.?|nan|null|none|nil|missing|#[a-z/0]+[!?]?|[-–—.*:x?…]{1,5}|\((?:[dlnsxz]|na)\)|\[[a-z]\])$/i;
const NUMBER = {
  point:
    /^[-+−]?(?:(?:\d+|[1-9]\d{0,2}(?:[, '’\u00a0\u202f]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i,
  comma:
    /^[-+−]?(?:(?:\d+|[1-9]\d{0,2}(?:[. '’\u00a0\u202f]\d{3})+)(?:,\d+)?|,\d+)(?:e[-+]?\d+)?$/i,
};
const SHORT_INTEGER = /^-?(?:0|[1-9]\d{0,14})$/;
/** Leading zeros, or more digits than a double holds. */
const CODE = /^(?:0\d+|\d{16,})$/;
/** Day numbers from 1954 to 2119, under a name like these, are dates that a spreadsheet wrote. */
const SERIALS = {
  name: /^(date|datum|fecha|datetime|timestamp)$|[ _]date$|^date[ _]/i,
  lowest: 20_000,
  highest: 80_000,
};
/** The last day of the year 9999. */
const LAST_SERIAL = 2_958_465;

export const isMissingMark = (cell: string): boolean => MISSING.test(cell);

type Decimal = keyof typeof NUMBER;

function toNumber(cell: string, decimal: Decimal): number {
  const plain = decimal === "point" ? Number(cell) : NaN;
  if (!Number.isNaN(plain)) return plain;
  const bare = cell
    .replace("−", "-")
    .replace(decimal === "point" ? /[^-+\d.e]/gi : /[^-+\d,e]/gi, "");
  return Number(bare.replace(",", "."));
}

interface Example {
  cell: string;
  row: number;
}

export interface TypedColumn {
  field: Field;
  read(cell: string): Value;
}

export class ColumnSurvey {
  readonly name: string;
  private readonly settings: ImportSettings;
  private filled = 0;
  private numbers = 0;
  private dates = 0;
  private hasCodes = false;
  private hasShortYears = false;
  private lowest = Infinity;
  private highest = -Infinity;
  private readonly hasFractions = { point: false, comma: false };
  private readonly marks = new Map<string, number>();
  /** The first cell that rules each reading out, and the first that two readings disagree on. */
  private readonly against: Partial<Record<Decimal | "dmy" | "mdy" | "number", Example>> = {};
  private twoWays: Example | undefined;

  constructor(name: string, settings: ImportSettings) {
    this.name = name;
    this.settings = settings;
  }

  see(cell: string, row: number): void {
    if (cell === "") return;
    const isWhole = SHORT_INTEGER.test(cell);
    if (this.settings.missing?.includes(cell) || (!isWhole && isMissingMark(cell))) {
      this.marks.set(cell, (this.marks.get(cell) ?? 0) + 1);
      return;
    }
    this.filled++;
    if (isWhole || this.seeNumber(cell, row)) {
      const size = Number.parseFloat(cell);
      if (size < this.lowest) this.lowest = size;
      if (size > this.highest) this.highest = size;
      this.numbers++;
    } else if (this.dates === this.filled - 1) this.seeDate(cell, row);
  }

  private seeNumber(cell: string, row: number): boolean {
    const point = NUMBER.point.test(cell);
    const comma = NUMBER.comma.test(cell);
    if (!point && !comma) {
      this.against.number ??= { cell, row };
      return false;
    }
    this.hasCodes ||= CODE.test(cell);
    this.hasFractions.point ||= /[.e]/i.test(cell);
    this.hasFractions.comma ||= /[,e]/i.test(cell);
    if (!point) this.against.point ??= { cell, row };
    else if (!comma) this.against.comma ??= { cell, row };
    else if (!this.twoWays && /[.,]/.test(cell)) this.twoWays = { cell, row };
    return true;
  }

  private seeDate(cell: string, row: number): void {
    const date = readDate(cell, this.settings);
    if (!date) return;
    this.dates++;
    this.hasShortYears ||= Boolean(date.hasShortYear);
    if (!date.dmy) this.against.dmy ??= { cell, row };
    if (!date.mdy) this.against.mdy ??= { cell, row };
    if (date.dmy !== date.mdy) this.twoWays ??= { cell, row };
  }

  /** The decimal mark that this column's numbers prove, if they do. */
  get provenDecimal(): Decimal | undefined {
    const { point, comma, number } = this.against;
    if (number || !point === !comma) return undefined;
    return point ? "comma" : "point";
  }

  /** `usual` is the decimal mark of the file as a whole, where that is known. */
  conclude(file: string, usual: Decimal | undefined, notes: string[]): TypedColumn {
    const { name, against, settings } = this;
    const asText: TypedColumn = {
      field: { name, type: "text" },
      read: (cell) => (cell === "" || settings.missing?.includes(cell) ? null : cell),
    };
    if (settings.text?.includes(name)) return asText;
    if (this.filled > 0 && this.dates === this.filled) return this.asDates(file, notes);

    const odd = against.number ?? (against.point && against.comma);
    // A column of nothing but "x" is ticks, not suppressed numbers.
    const isTicks = this.filled === 0 && (this.marks.has("x") || this.marks.has("X"));
    if (odd && settings.serials?.includes(name))
      throw new InputError(`In "${file}", "${name}" has ${where(odd)}, which is not a day number.`);
    if (odd && !this.hasCodes && this.numbers > this.filled / 2) {
      notes.push(
        `"${name}" is mostly numbers, but is kept as text because of ${where(odd)}. If that means missing, say so (--missing).`,
      );
    }
    if (odd || this.hasCodes || isTicks) return asText;

    const decimal = this.provenDecimal ?? usual ?? (this.twoWays ? undefined : "point");
    if (!decimal) {
      throw new InputError(
        `In "${file}", the mark in ${where(this.twoWays!)} of "${name}" could be a decimal mark or a thousands separator. Say which mark is decimal (--decimal point or --decimal comma).`,
      );
    }
    const hasFractions = this.hasFractions[decimal];
    const read = this.unlessMissing((cell) => toNumber(cell, decimal), notes);
    const looksSerial =
      SERIALS.name.test(name) && this.lowest >= SERIALS.lowest && this.highest <= SERIALS.highest;
    if (this.filled === 0 || !(settings.serials?.includes(name) ?? looksSerial)) {
      return {
        field: { name, type: hasFractions || this.filled === 0 ? "real" : "integer" },
        read,
      };
    }
    if (this.lowest < 1 || this.highest > LAST_SERIAL)
      throw new InputError(
        `In "${file}", "${name}" runs from ${this.lowest} to ${this.highest}, which are not day numbers.`,
      );
    notes.push(
      `"${name}" was read as spreadsheet day numbers, from ${fromSerial(this.lowest, false)}. To keep them as written, say so (--text).`,
    );
    return {
      field: asText.field,
      read: (cell) => (read(cell) === null ? null : fromSerial(read(cell) as number, hasFractions)),
    };
  }

  private asDates(file: string, notes: string[]): TypedColumn {
    const { name, against, settings } = this;
    if (against.dmy && against.mdy) {
      throw new InputError(
        `In "${file}", "${name}" has both ${where(against.mdy)} and ${where(against.dmy)}. Write its dates in one order, or keep them as text (--text).`,
      );
    }
    const order = against.dmy
      ? "mdy"
      : against.mdy
        ? "dmy"
        : (settings.dates ?? (this.twoWays ? undefined : "dmy"));
    if (!order) {
      throw new InputError(
        `In "${file}", the dates of "${name}" could have the day or the month first (${where(this.twoWays!)}). Say which (--dates dmy or --dates mdy).`,
      );
    }
    const how = this.twoWays ? `, with the ${order === "dmy" ? "day" : "month"} first` : "";
    const century =
      this.hasShortYears && settings.century === undefined
        ? " Years of two digits were taken to be past (--century)."
        : "";
    notes.push(`"${name}" was read as dates${how}, and is kept with the year first.${century}`);
    return {
      field: { name, type: "text" },
      read: this.unlessMissing((cell) => readDate(cell, settings)?.[order] ?? null, notes),
    };
  }

  private unlessMissing(read: TypedColumn["read"], notes: string[]): TypedColumn["read"] {
    const marked = [...this.marks.values()].reduce((sum, count) => sum + count, 0);
    if (marked > 0)
      notes.push(
        `${counted(marked, "value")} of "${this.name}" (${listed([...this.marks.keys()])}) became missing.`,
      );
    return (cell) => (cell === "" || (marked > 0 && this.marks.has(cell)) ? null : read(cell));
  }
}

const where = ({ cell, row }: Example): string => `"${cell}" on line ${row}`;

/** Names that SQLite can tell apart: it ignores case, and a header may be blank or repeated. */
export function distinctNames(headers: string[], notes: string[]): string[] {
  const taken = new Set(["_rowid_"]);
  return headers.map((header, index) => {
    const wanted = header.replace(/[\s\p{Cc}]+/gu, " ").trim();
    let name = wanted || `column_${index + 1}`;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${wanted}_${copy}`;
    if (name !== wanted)
      notes.push(
        `Column ${index + 1} had ${wanted ? "a repeated" : "no"} name, and is now "${name}".`,
      );
    taken.add(name.toLowerCase());
    return name;
  });
}
