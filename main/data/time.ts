// Times as people write them, and the even steps that lie behind them.
import { InputError } from "../../core/errors.ts";

const DAY_SECONDS = 86400;
const YEAR = /^\d{4}$/;
/** 200607, 20060701 or 2006070114. */
const COMPACT = /^((?:1[89]|2[01])\d\d)(\d\d)(?:(\d\d)(\d\d)?)?$/;
const MONTH = /^(\d{4})(?:[-/]|-?M)(0?[1-9]|1[0-2])$/i;
const QUARTER = /^(\d{4})([- ]?Q)([1-4])$/i;
const WEEK = /^(\d{4})(-?W)(\d\d)$/i;
const DATE =
  /^(\d{4})([-/])(\d\d?)\2(\d\d?)(?:([T ])(\d\d?)(?::(\d\d)(?::(\d\d(?:\.\d+)?))?)?\s?(Z|UTC|[-+]\d\d(?::?\d\d)?)?)?$/;

/** What a label says. Years are plain numbers; the rest have a place in the calendar. */
interface Moment {
  number?: number;
  /** Since January of the year 0. */
  months?: number;
  /** Since 1970. A time with no zone is taken as UTC. */
  seconds?: number;
}

function startOfMonth(months: number): number {
  return new Date(0).setUTCFullYear(0, months, 1) / 1000;
}

function isMonthEnd({ months, seconds }: Moment): boolean {
  return startOfMonth(months! + 1) - seconds! <= DAY_SECONDS;
}

function mondayOfWeekOne(year: number): number {
  const fourth = startOfMonth(12 * year) + 3 * DAY_SECONDS;
  return fourth - ((new Date(1000 * fourth).getUTCDay() + 6) % 7) * DAY_SECONDS;
}

function withDashes(label: string): string {
  return label.replace(
    COMPACT,
    (_, year, month, day, hour) =>
      `${year}-${month}${day ? `-${day}` : ""}${hour ? `T${hour}` : ""}`,
  );
}

function parseMoment(label: string): Moment | undefined {
  if (COMPACT.test(label)) return { ...parseMoment(withDashes(label)), number: Number(label) };
  const inMonth = (months: number): Moment => ({ months, seconds: startOfMonth(months) });
  if (/^-?\d+(\.\d+)?$/.test(label))
    return { ...(YEAR.test(label) && inMonth(12 * Number(label))), number: Number(label) };
  let parts = MONTH.exec(label);
  if (parts) return inMonth(12 * Number(parts[1]) + Number(parts[2]) - 1);
  if ((parts = QUARTER.exec(label)))
    return inMonth(12 * Number(parts[1]) + 3 * (Number(parts[3]) - 1));
  if ((parts = WEEK.exec(label))) {
    const seconds = mondayOfWeekOne(Number(parts[1])) + (Number(parts[3]) - 1) * 7 * DAY_SECONDS;
    return Number(parts[3]) >= 1 && seconds < mondayOfWeekOne(Number(parts[1]) + 1)
      ? { seconds }
      : undefined;
  }
  if (!(parts = DATE.exec(label))) return undefined;
  const [year, month, day, hour, minute, second] = [1, 3, 4, 6, 7, 8].map((k) =>
    Number(parts[k] ?? 0),
  );
  const months = 12 * year + month - 1;
  const midnight = startOfMonth(months) + (day - 1) * DAY_SECONDS;
  if (
    month < 1 ||
    month > 12 ||
    day < 1 ||
    midnight >= startOfMonth(months + 1) ||
    hour > 24 ||
    minute > 59 ||
    second > 60
  )
    return undefined;
  const [, sign = "+", zoneHours = 0, zoneMinutes = 0] =
    /([-+])(\d\d):?(\d\d)?/.exec(parts[9] ?? "") ?? [];
  const zone = Number(`${sign}60`) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return { months, seconds: midnight + 3600 * hour + 60 * minute + second - zone };
}

export function isCalendarTime(label: string): boolean {
  return parseMoment(label)?.seconds !== undefined;
}

/** Position k on the axis is origin + k · step, on one of the scales of a moment. */
export interface TimeAxis {
  scale: keyof Moment;
  origin: number;
  step: number;
  /** One of the user's labels, as the pattern for those that are made up. */
  pattern: string;
}

/** Positions are rounded, so that one time has one position however it was reached. */
export const tidy = (value: number): number => Number(value.toFixed(6));

/** `where(label)` names the row of a label that cannot be read. */
export function timeAxis(labels: string[], where: (label: string) => string): TimeAxis {
  const moments = labels.map((label) => {
    const moment = parseMoment(label);
    if (moment) return moment;
    throw new InputError(
      `${where(label)} is not a time that Moraine reads. Write times as numbers, or like 2006, 2006Q3, 2006-07, 2006-W27, 2006-07-01 or 2006-07-01T14:00.`,
    );
  });
  const all = (scale: keyof Moment): boolean =>
    moments.every((moment) => moment[scale] !== undefined);
  // Dates that share a day of the month, or are all month ends, step in months of any length.
  const sameIn = (offset: (moment: Moment) => number): boolean =>
    new Set(moments.map(offset)).size === 1;
  const isMonthly =
    all("months") &&
    (labels.length > 1 || !DATE.test(withDashes(labels[0]))) &&
    [0, 1].some((end) => sameIn((moment) => moment.seconds! - startOfMonth(moment.months! + end)));
  // As numbers, 20060731 and 20060801 would be seventy steps apart.
  const isCompact = all("seconds") && labels.every((label) => COMPACT.test(label));
  const scale = all("number") && !isCompact ? "number" : isMonthly ? "months" : "seconds";
  if (!all(scale))
    throw new InputError(
      `${where(labels[moments.findIndex((moment) => moment.seconds === undefined)])} is a number among dates. Write all times in one way.`,
    );

  const values = [...new Set(moments.map((moment) => moment[scale]!))].sort((a, b) => a - b);
  const gaps = values.slice(1).map((value, k) => value - values[k]);
  const natural =
    scale === "seconds"
      ? DAY_SECONDS * (WEEK.test(labels[0]) ? 7 : 1)
      : QUARTER.test(labels[0])
        ? 3
        : 1;
  const step = gaps.length > 0 ? gaps.reduce((a, b) => Math.min(a, b)) : natural;
  // The 28th of February is no pattern for the 28th of each month.
  const typical = scale === "months" ? moments.findIndex((moment) => !isMonthEnd(moment)) : 0;
  const pattern = labels[Math.max(0, typical)];
  return { scale, origin: values[0], step: Number(step.toPrecision(10)), pattern };
}

/** Steps from the origin; NaN for a label of another kind. On a monthly axis, any day is its month. */
export function positionOf(axis: TimeAxis, label: string): number {
  const moment = parseMoment(label);
  const isYearly =
    axis.scale === "number" && YEAR.test(axis.pattern) && moment?.seconds !== undefined;
  const value = isYearly ? Math.floor((moment?.months ?? NaN) / 12) : moment?.[axis.scale];
  return tidy(((value ?? NaN) - axis.origin) / axis.step);
}

export function labelAt({ scale, origin, step, pattern }: TimeAxis, position: number): string {
  const value = tidy(origin + position * step);
  if (scale === "number") return String(value);
  let seconds = value;
  if (scale === "months") {
    const model = parseMoment(pattern)!;
    const anchor = isMonthEnd(model) ? 1 : 0;
    const offset = model.seconds! - startOfMonth(model.months! + anchor);
    seconds = Math.min(startOfMonth(value + anchor) + offset, startOfMonth(value + 1) - 1);
  }
  const iso = new Date(1000 * seconds).toISOString();
  if (COMPACT.test(pattern)) return iso.replaceAll(/\D/g, "").slice(0, pattern.length);
  let parts = QUARTER.exec(pattern);
  if (parts) return `${iso.slice(0, 4)}${parts[2]}${Math.ceil(Number(iso.slice(5, 7)) / 3)}`;
  if ((parts = WEEK.exec(pattern))) {
    const year = new Date(1000 * (seconds + 3 * DAY_SECONDS)).getUTCFullYear();
    const week = 1 + Math.round((seconds - mondayOfWeekOne(year)) / (7 * DAY_SECONDS));
    return `${year}${parts[2]}${String(week).padStart(2, "0")}`;
  }
  if (!(parts = DATE.exec(pattern))) return iso.slice(0, 7);
  const date = iso.slice(0, 10).replaceAll("-", parts[2]);
  if (!parts[5] && (scale === "months" || seconds % DAY_SECONDS === 0)) return date;
  return `${date}${parts[5] ?? "T"}${iso.slice(11, parts[8] ? 19 : 16)}${parts[9] ? "Z" : ""}`;
}

/** Counts from a label, since the rounded position of an uneven time falls short of it. */
export function labelAfter(axis: TimeAxis, label: string, steps: number): string {
  return labelAt({ ...axis, origin: parseMoment(label)![axis.scale]! }, steps);
}

export function stepInWords({ scale, step, pattern }: TimeAxis): string {
  const sizes: Record<keyof Moment, Record<string, number>> = {
    number: YEAR.test(pattern) ? { year: 1 } : { step },
    months: { year: 12, quarter: 3, month: 1 },
    seconds: { week: 7 * DAY_SECONDS, day: DAY_SECONDS, hour: 3600, minute: 60, second: 1 },
  };
  const [name, size] = Object.entries(sizes[scale]).find(([, each]) => step % each === 0) ?? [
    "step",
    step,
  ];
  return step === size ? name : `${step / size} ${name}s`;
}
