import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import { listed } from "../../core/wording.ts";

const names = z.array(z.string()).optional();

/** What the user may say about a file, where Moraine would otherwise infer or ask. */
export const importSettings = z.object({
  crs: z.string().optional(),
  x: z.string().optional(),
  y: z.string().optional(),
  encoding: z.string().optional(),
  /** One dataset of an archive or a folder. */
  member: z.string().optional(),
  /** One layer of a file that has several, or one sheet of a workbook. */
  layer: z.string().optional(),
  /** One variable of a raster. */
  variable: z.string().optional(),
  delimiter: z.string().min(1).optional(),
  /** The line that holds the columns' names. */
  header: z.int().min(1).optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  dates: z.enum(["dmy", "mdy"]).optional(),
  /** Of years that are written with two digits. */
  century: z.int().multipleOf(100).optional(),
  /** Further codes for a missing number. */
  missing: names,
  /** Columns to keep exactly as written. */
  text: names,
  /** Columns of spreadsheet day numbers. */
  serials: names,
  /** Reshapes columns such as HR60 and HR70 to rows: all of them, or those with these stems. */
  wide: z.union([z.boolean(), z.array(z.string())]).optional(),
  /** False keeps invalid rings, and shapes across the antimeridian, as they are. */
  repair: z.boolean().optional(),
});

export type ImportSettings = z.infer<typeof importSettings>;
type Part = "member" | "layer" | "variable";

/** One reading of a file. Readers fill in the settings that they infer, for the preview to show. */
export interface Reading extends ImportSettings {
  /** A folder for unpacked and converted files, which lasts until the source has been read. */
  scratch: string;
  /** A preview judges a table by its first rows. */
  isPreview?: boolean;
  choices?: Partial<Record<Part, string[]>>;
}

/** The one of a file's parts that the user named, or the only one, or the `usual` one; or else asks. */
export function choosePart(
  file: string,
  part: Part,
  available: string[],
  reading: Reading,
  usual?: string,
): string {
  if (available.length === 0)
    throw new InputError(`"${file}" holds nothing that Moraine can read.`);
  if (available.length > 1) reading.choices = { ...reading.choices, [part]: available };
  const wanted = reading[part] ?? (available.length === 1 ? available[0] : usual);
  const byStem = available.filter((name) => name.replace(/^.*\/|\.\w+$/g, "") === wanted);
  const chosen =
    available.find((name) => name === wanted) ?? (byStem.length === 1 ? byStem[0] : undefined);
  if (chosen !== undefined) return (reading[part] = chosen);
  const lack =
    wanted === undefined
      ? `has ${available.length} ${part}s`
      : `has no ${part} "${wanted}". It has`;
  throw new InputError(`"${file}" ${lack}: ${listed(available, 20)}. Name one (--${part}).`);
}

/** With no century given, a two-digit year is the latest that is not in the future. */
export function fullYear(written: string, { century }: ImportSettings): number {
  const year = Number(written);
  if (written.length > 2) return year;
  return year + (century ?? (2000 + year <= new Date().getFullYear() ? 2000 : 1900));
}
