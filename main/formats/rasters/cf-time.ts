// The CF conventions' time: a count of some unit since a date, in one of several calendars.
import { InputError } from "../../../core/errors.ts";

const UNITS =
  /^\s*(\w+?)s?\s+since\s+(-?\d+)-(\d\d?)(?:-(\d\d?))?(?:[ T]+(\d\d?)(?::(\d\d?))?(?::([\d.]+))?)?\s*(?:Z|UTC|GMT|([-+]?)(\d\d?):?(\d\d)?)?\s*$/i;
const SECONDS: Record<string, number> = {
  week: 604800,
  day: 86400,
  d: 86400,
  hour: 3600,
  hr: 3600,
  h: 3600,
  minute: 60,
  min: 60,
  second: 1,
  sec: 1,
  s: 1,
  millisecond: 1e-3,
  microsecond: 1e-6,
  nanosecond: 1e-9,
};
const MONTHS: Record<string, number> = { month: 1, year: 12 };
const DAYS_BEFORE = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

/** A running count of days, at the given day of the given month since January of the year 0. */
type Calendar = (months: number, day: number) => number;

/** `leapsBy(y)` counts the leap days up to the end of year y. */
function withLeaps(leapsBy: (year: number) => number): Calendar {
  return (months, day) => {
    const year = Math.floor(months / 12);
    const month = months - 12 * year;
    return 365 * year + DAYS_BEFORE[month] + leapsBy(month > 1 ? year : year - 1) + day;
  };
}

const gregorian = withLeaps(
  (year) => Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400),
);
// The two calendars agree in the third century.
const julian = withLeaps((year) => Math.floor(year / 4) - 2);
const REFORM = 12 * 1582 + 9;
const mixed: Calendar = (months, day) =>
  (months > REFORM || (months === REFORM && day >= 15) ? gregorian : julian)(months, day);
const CALENDARS: Record<string, Calendar> = {
  standard: mixed,
  gregorian: mixed,
  proleptic_gregorian: gregorian,
  julian,
  noleap: withLeaps(() => 0),
  "365_day": withLeaps(() => 0),
  all_leap: withLeaps((year) => year),
  "366_day": withLeaps((year) => year),
  "360_day": (months, day) => 30 * months + day,
};

const two = (part: number): string => String(part).padStart(2, "0");
const monthLabel = (months: number): string =>
  `${String(Math.floor(months / 12)).padStart(4, "0")}-${two((months % 12) + 1)}`;

export function isCfTime(units: unknown): boolean {
  return typeof units === "string" && /\ssince\s/i.test(units);
}

/** ISO labels: dates if every time is midnight, and months if the times are just one in each month. */
export function cfTimeLabels(
  file: string,
  values: Float64Array,
  units: string,
  calendarName: string,
  notes: string[],
): string[] {
  const parts = UNITS.exec(units);
  const unit = parts?.[1].toLowerCase() ?? "";
  const calendar = CALENDARS[calendarName.toLowerCase()];
  if (
    !parts ||
    !calendar ||
    !(unit in SECONDS || unit in MONTHS) ||
    !values.every((value) => Math.abs(value * (SECONDS[unit] ?? 3e7)) < 1e12)
  ) {
    throw new InputError(
      `The times of "${file}" are in "${units}" on the calendar "${calendarName}", which Moraine cannot read. Rewrite them as days since a date.`,
    );
  }
  const [year, month, day = 1, hour = 0, minute = 0, second = 0] = parts
    .slice(2, 8)
    .map((part) => (part === undefined ? undefined : Number(part)));
  const origin = 12 * year! + month! - 1;
  if (unit in MONTHS)
    return Array.from(values, (value) =>
      monthLabel(origin + Math.floor(value * MONTHS[unit] + 1e-6)),
    );

  const zone =
    (parts[8] === "-" ? -60 : 60) * (60 * Number(parts[9] ?? 0) + Number(parts[10] ?? 0));
  const start = 86400 * calendar(origin, day) + 3600 * hour + 60 * minute + second - zone;
  const moments = Array.from(values, (value) => {
    const total = Math.round(start + value * SECONDS[unit]);
    const days = Math.floor(total / 86400);
    let months = Math.floor(days / 31);
    while (calendar(months + 1, 1) <= days) months++;
    return { months, day: days - calendar(months, 1) + 1, seconds: total - 86400 * days, total };
  });
  const isMonthly =
    moments.length > 1 &&
    moments.every(
      (each, k) =>
        k === 0 ||
        (each.months === moments[k - 1].months + 1 &&
          each.total - moments[k - 1].total > 27 * 86400),
    );
  if (isMonthly && new Set(moments.map((each) => `${each.day} ${each.seconds}`)).size > 1) {
    notes.push(
      "The times fall once in each month, on differing days, and are named by their months.",
    );
    return moments.map(({ months }) => monthLabel(months));
  }
  if (calendar !== mixed && calendar !== gregorian)
    notes.push(`The dates are on the ${calendarName} calendar, and are kept as it writes them.`);
  const length = moments.some(({ seconds }) => seconds % 60 !== 0)
    ? 9
    : moments.some(({ seconds }) => seconds !== 0)
      ? 6
      : 0;
  return moments.map(
    (each) =>
      `${monthLabel(each.months)}-${two(each.day)}${new Date(1000 * each.seconds).toISOString().slice(10, 10 + length)}`,
  );
}
