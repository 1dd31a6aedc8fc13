// Dates as people spell them, rewritten as ISO 8601.
import { isCalendarTime } from "../../data/time.ts";
import { type ImportSettings, fullYear } from "../settings.ts";

const LANGUAGES = ["en", "de", "fr", "es", "pt", "it", "nl", "sv"];
const CLOCK = /(?:,? +|T)(\d\d?):(\d\d)(:\d\d)? ?(?:([ap])\.?m\.?)?$/i;
const NUMERIC = /^(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d)$/;
const YEAR_FIRST = /^(\d{4})(?:\. ?|年|년 ?)(\d\d?)(?:\. ?|月|월 ?)(\d\d?)[.日일]?$/;
const DAY_FIRST =
  /^(\d\d?)(?:st|nd|rd|th|er|\.)?(?: de |[ /-]?)(\p{L}{3,})\.?(?: de |,? |[/-]?)(\d{4}|\d\d)$/u;
const MONTH_FIRST = /^(\p{L}{3,})\.?(?: (\d\d?)(?:st|nd|rd|th)?,?)?(?: de |[ -])(\d{4})$/u;
const MONTH_AND_YEAR = /^(\d\d?)[/-](\d{4})$/;
const QUARTER = /^(?:Q([1-4])|([1-4])Q)[ /-]?(\d{4})$/i;

let monthNames: [string, number][] | undefined;

/** From a name or its first letters, if they mean one month in every language that has them. */
function monthOf(word: string): number | undefined {
  monthNames ??= LANGUAGES.flatMap((language) => {
    const { format } = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
    return Array.from({ length: 12 }, (_, k): [string, number] => [
      format(Date.UTC(2000, k)).toLowerCase(),
      k + 1,
    ]);
  });
  const months = new Set(
    monthNames.filter(([name]) => name.startsWith(word.toLowerCase())).map(([, month]) => month),
  );
  return months.size === 1 ? [...months][0] : undefined;
}

const two = (part: string | number): string => String(part).padStart(2, "0");

/** What a date means with the day first, and with the month first. Either may be impossible. */
export interface Readings {
  dmy?: string;
  mdy?: string;
  hasShortYear?: boolean;
}

/** Undefined for anything but a date in a local spelling: ISO dates are left as they are. */
export function readDate(cell: string, settings: ImportSettings): Readings | undefined {
  const clock = CLOCK.exec(cell);
  const text = clock ? cell.slice(0, clock.index) : cell;
  const hour = clock?.[4] ? (Number(clock[1]) % 12) + (/p/i.test(clock[4]) ? 12 : 0) : clock?.[1];
  const time = clock ? `T${two(hour!)}:${clock[2]}${clock[3] ?? ""}` : "";
  const iso = (
    year: string,
    month: string | number | undefined,
    day?: string,
  ): string | undefined => {
    const label = `${fullYear(year, settings)}-${two(month ?? 0)}${day ? `-${two(day)}` : ""}${time}`;
    return isCalendarTime(label) ? label : undefined;
  };
  const either = (label: string | undefined, year = ""): Readings | undefined =>
    label ? { dmy: label, mdy: label, hasShortYear: year.length === 2 } : undefined;

  let parts = NUMERIC.exec(text);
  if (parts) {
    const [, first, mark, second, year] = parts;
    // Nobody writes the month first with dots. Short years are dates only as 1/2/24 or 01.02.24: else they are codes.
    if (year.length === 2 && mark !== "/" && text.length < 8) return undefined;
    const readings = {
      dmy: iso(year, second, first),
      mdy: mark === "." ? undefined : iso(year, first, second),
      hasShortYear: year.length === 2,
    };
    return (readings.dmy ?? readings.mdy) ? readings : undefined;
  }
  if ((parts = DAY_FIRST.exec(text)))
    return either(iso(parts[3], monthOf(parts[2]), parts[1]), parts[3]);
  if ((parts = MONTH_FIRST.exec(text))) return either(iso(parts[3], monthOf(parts[1]), parts[2]));
  if ((parts = YEAR_FIRST.exec(text))) return either(iso(parts[1], parts[2], parts[3]));
  if ((parts = MONTH_AND_YEAR.exec(text))) return either(iso(parts[2], parts[1]));
  if ((parts = QUARTER.exec(text))) return either(`${parts[3]}Q${parts[1] ?? parts[2]}`);
  return undefined;
}

/** A spreadsheet's day number. Day 1 is 1 January 1900, and it counts a 29 February in that year. */
export function fromSerial(days: number, withTime: boolean): string {
  const seconds = Math.round((days < 60 ? days + 1 : days) * 86400);
  const iso = new Date(Date.UTC(1899, 11, 30) + 1000 * seconds).toISOString();
  return iso.slice(0, !withTime ? 10 : seconds % 60 === 0 ? 16 : 19);
}
