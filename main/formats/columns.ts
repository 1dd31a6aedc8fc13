// Works out what each column of a text table holds, from all of its cells.
import { InputError } from "../../core/errors.ts";
import { counted, listed } from "../../core/wording.ts";
import type { Field, Value } from "../project/layers.ts";
import type { ImportSettings } from "./settings.ts";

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
const LOCAL_DATE = /^(\d{1,2})([/.-])(\d{1,2})\2(\d{4})(?:[ T](\d{1,2})(:\d\d(?::\d\d)?))?$/;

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

export class ColumnSurvey {
  readonly name: string;
  private filled = 0;
  private numbers = 0;
  private dates = 0;
  private hasCodes = false;
  private hasFractions = { point: false, comma: false };
  private readonly marks = new Map<string, number>();
  /** The first cell that rules each reading out, and the first that two readings disagree on. */
  private readonly against: Partial<Record<Decimal | "dmy" | "mdy" | "number", Example>> = {};
  private twoWays: Example | undefined;

  constructor(name: string) {
    this.name = name;
  }

  see(cell: string, row: number): void {
    if (cell === "") return;
    if (SHORT_INTEGER.test(cell)) {
      this.filled++;
      this.numbers++;
    } else if (isMissingMark(cell)) {
      this.marks.set(cell, (this.marks.get(cell) ?? 0) + 1);
    } else {
      this.filled++;
      if (!this.seeNumber(cell, row)) this.seeDate(cell, row);
    }
  }

  private seeNumber(cell: string, row: number): boolean {
    const point = NUMBER.point.test(cell);
    const comma = NUMBER.comma.test(cell);
    if (!point && !comma) {
      this.against.number ??= { cell, row };
      return false;
    }
    this.numbers++;
    this.hasCodes ||= CODE.test(cell);
    this.hasFractions.point ||= /[.e]/i.test(cell);
    this.hasFractions.comma ||= /[,e]/i.test(cell);
    if (!point) this.against.point ??= { cell, row };
    else if (!comma) this.against.comma ??= { cell, row };
    else if (!this.twoWays && /[.,]/.test(cell)) this.twoWays = { cell, row };
    return true;
  }

  private seeDate(cell: string, row: number): void {
    const date = LOCAL_DATE.exec(cell);
    if (!date) return;
    this.dates++;
    if (Number(date[3]) > 12) this.against.dmy ??= { cell, row };
    // Nobody writes the month first with dots.
    if (Number(date[1]) > 12 || date[2] === ".") this.against.mdy ??= { cell, row };
    if (Number(date[1]) !== Number(date[3])) this.twoWays ??= { cell, row };
  }

  /** The decimal mark that this column's numbers prove, if they do. */
  get provenDecimal(): Decimal | undefined {
    const { point, comma, number } = this.against;
    if (number || !point === !comma) return undefined;
    return point ? "comma" : "point";
  }

  /** `usual` is the decimal mark of the file as a whole, where that is known. */
  conclude(
    file: string,
    usual: Decimal | undefined,
    settings: ImportSettings,
    notes: string[],
  ): { field: Field; read(cell: string): Value } {
    const { name, against } = this;
    const where = ({ cell, row }: Example): string => `"${cell}" on line ${row}`;
    if (this.filled > 0 && this.dates === this.filled && !(against.dmy && against.mdy)) {
      const proven = against.dmy ? "mdy" : against.mdy ? "dmy" : undefined;
      const order = proven ?? settings.dates ?? (this.twoWays ? undefined : "dmy");
      if (!order) {
        throw new InputError(
          `In "${file}", the dates of "${name}" could have the day or the month first (${where(this.twoWays!)}). Say which (--dates dmy or --dates mdy).`,
        );
      }
      notes.push(
        `The dates of "${name}" were read with the ${order === "dmy" ? "day" : "month"} first, and are kept as year-month-day.`,
      );
      return { field: { name, type: "text" }, read: (cell) => toIsoDate(cell, order) };
    }

    const odd = against.number ?? (against.point && against.comma);
    // A column of nothing but "x" is ticks, not suppressed numbers.
    const isTicks = this.filled === 0 && (this.marks.has("x") || this.marks.has("X"));
    if (odd || this.hasCodes || isTicks) {
      if (odd && !this.hasCodes && this.numbers > this.filled / 2) {
        notes.push(`"${name}" is mostly numbers, but is kept as text because of ${where(odd)}.`);
      }
      return { field: { name, type: "text" }, read: (cell) => cell || null };
    }
    const decimal =
      this.provenDecimal ?? settings.decimal ?? usual ?? (this.twoWays ? undefined : "point");
    if (!decimal) {
      throw new InputError(
        `In "${file}", the mark in ${where(this.twoWays!)} of "${name}" could be a decimal mark or a thousands separator. Say which mark is decimal (--decimal point or --decimal comma).`,
      );
    }
    const marked = [...this.marks.values()].reduce((sum, count) => sum + count, 0);
    if (marked > 0)
      notes.push(
        `${counted(marked, "value")} of "${name}" (${listed([...this.marks.keys()])}) became missing.`,
      );
    return {
      field: { name, type: this.hasFractions[decimal] || this.filled === 0 ? "real" : "integer" },
      read: (cell) => (cell === "" || this.marks.has(cell) ? null : toNumber(cell, decimal)),
    };
  }
}

function toIsoDate(cell: string, order: "dmy" | "mdy"): string | null {
  const date = LOCAL_DATE.exec(cell);
  if (!date) return null;
  const [, first, , second, year, hour, rest] = date;
  const [day, month] = (order === "dmy" ? [first, second] : [second, first]).map((part) =>
    part.padStart(2, "0"),
  );
  return `${year}-${month}-${day}${hour ? `T${hour.padStart(2, "0")}${rest}` : ""}`;
}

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
