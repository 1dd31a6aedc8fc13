// Reads an angle field, and catches the usual ways in which one is misdeclared.
import {
  type AngleConvention,
  COMPASS,
  DEFAULT_CONVENTION,
  fromBearing,
  isClock,
  periodOf,
  unitName,
} from "../../core/circular/convention.ts";
import { InputError } from "../../core/errors.ts";
import { present } from "../../core/stats/summary.ts";
import { counted, rounded } from "../../core/wording.ts";
import type { DataSpec } from "./spec.ts";
import type { Table } from "./table.ts";

const CLOCK = /^(?:\d{4}-\d\d-\d\d[T ])?(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?Z?$/;
const DATE = /^(\d{4})-(\d\d)-(\d\d)/;
/** Axes are written as either of their bearings, 2π is rounded to 6.3, and a leap year has a day 366. */
const MOST_TURNS: Partial<Record<AngleConvention["unit"], number>> = {
  "axial-degrees": 2,
  radians: 1.003,
  "day-of-year": 1.005,
};

export function conventionOf({ angles = {} }: DataSpec): AngleConvention {
  const { unit, zero, sense, heading } = DEFAULT_CONVENTION;
  return {
    unit: angles.unit ?? unit,
    period: angles.period,
    zero: angles.zero ?? zero,
    sense: angles.sense ?? sense,
    heading: angles.heading ?? heading,
  };
}

/** A number, a compass word, a clock time or a date, in the field's unit. NaN if it is none. */
export function parseAngle(text: string, convention: AngleConvention): number {
  if (/^[-+]?(\d+\.?\d*|\.\d+)\s*°?$/.test(text)) return Number.parseFloat(text);
  // A date and time does not say where a longer cycle, such as a week, begins.
  const isLonger = periodOf(convention) > 24 && DATE.test(text);
  const clock = convention.unit === "hours" && !isLonger && CLOCK.exec(text);
  if (clock) return Number(clock[1]) + Number(clock[2]) / 60 + Number(clock[3] ?? 0) / 3600;
  const date = convention.unit === "day-of-year" && DATE.exec(text);
  if (date) return (Date.parse(date[0]) - Date.parse(`${date[1]}-01-01`)) / 86_400_000 + 1;
  const letters = text.toUpperCase().replaceAll(/ORTH|OUTH|AST|EST|[\s-]/g, "");
  return COMPASS.includes(letters) && !isClock(convention)
    ? fromBearing(22.5 * COMPASS.indexOf(letters), convention)
    : NaN;
}

/** In the field's own unit; NaN where missing. */
export function anglesIn(
  table: Table,
  field: string,
  data: DataSpec,
  warnings: string[],
): Float64Array {
  const convention = conventionOf(data);
  const codes = new Set(data.angles?.missing?.map((code) => String(code).toLowerCase()));
  const remedy = (value: string | number): string =>
    `If it is a code for calm or missing, say so: "angles": {"missing": [${JSON.stringify(value)}]}.`;
  let coded = 0;
  const values = Float64Array.from(table.values(field), (value, row) => {
    if (value === null || Number.isNaN(value)) return NaN;
    if (codes.has(String(value).toLowerCase())) {
      coded++;
      return NaN;
    }
    const angle = typeof value === "number" ? value : parseAngle(value, convention);
    if (!Number.isNaN(angle)) return angle;
    const clockHint =
      convention.unit === "hours"
        ? 'Write the hours since the cycle began, or leave out "period" for times of day.'
        : 'For times of day, set "angles": {"unit": "hours"}.';
    const hint = CLOCK.test(String(value)) ? clockHint : remedy(value);
    throw new InputError(
      `"${field}" is "${value}" in ${table.where(row)}, which is not an angle in ${unitName(convention)} or a compass point. ${hint}`,
    );
  });
  if (coded > 0)
    warnings.push(
      `${counted(coded, "value")} of "${field}" had a code for calm or missing, and became missing.`,
    );

  const period = periodOf(convention);
  const limit = (MOST_TURNS[convention.unit] ?? 1) * period;
  const isOutside = (value: number): boolean =>
    value > limit || value < -limit || (isClock(convention) && value < 0);
  const known = present(values);
  const outside = known.filter(isOutside);
  if (outside.length > 0) {
    const where = `${outside[0]} in ${table.where(values.findIndex(isOutside))}`;
    const looksLikeDegrees =
      period < 360 &&
      new Set(outside).size > 1 &&
      outside.filter((value) => Math.abs(value) <= 360).length > outside.length / 2;
    if (looksLikeDegrees)
      throw new InputError(
        `"${field}" is declared in ${unitName(convention)}, but has values such as ${where}, which look like degrees. Set "angles": {"unit": "degrees"}.`,
      );
    throw new InputError(
      `"${field}" is ${where}, outside one turn of ${rounded(period, 4)} ${unitName(convention)} (${counted(outside.length, "such value")}). ${remedy(outside[0])}`,
    );
  }
  const negatives = new Set(known.filter((value) => value < 0));
  if (
    negatives.size === 1 &&
    known.some((value) => value > period / 2) &&
    [-1, -9, -99].includes([...negatives][0])
  ) {
    const [code] = negatives;
    throw new InputError(
      `"${field}" is ${code} in ${table.where(values.indexOf(code))}, its only value below zero. ${remedy(code)} If it is a direction, write it as ${rounded(code + period, 6)}.`,
    );
  }
  if (
    period >= 180 &&
    known.length >= 5 &&
    known.every((value) => Math.abs(value) <= 6.3) &&
    !known.every(Number.isInteger)
  ) {
    warnings.push(
      `"${field}" is declared in ${unitName(convention)}, but never exceeds 6.3. If it is in radians, set "angles": {"unit": "radians"}.`,
    );
  }
  return values;
}
