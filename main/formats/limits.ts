import { InputError } from "../../core/errors.ts";

/** Each is checked from a file's size or header where possible, before the work is done. */
export const LIMITS = {
  /** Tables and rasters are streamed, so this guards only the disk. */
  "bytes in a file": 100e9,
  /** Vector files are held in memory. It is also the shapefile format's own limit. */
  "bytes in a vector file": 2 ** 31,
  "bytes when unpacked": 20e9,
  "files in an archive": 100_000,
  /** A workbook's rows are held in memory. */
  "cells in a sheet": 50e6,
  "cells in a band": 2 ** 31 - 1,
  "values in a raster": 20e9,
  features: 5e6,
  vertices: 100e6,
  /** SQLite allows 2,000, of which the id and the geometry take two. */
  columns: 1998,
};

export function checkLimit(file: string, what: keyof typeof LIMITS, amount: number): void {
  if (amount <= LIMITS[what]) return;
  const [has, limit] = [amount, LIMITS[what]].map((count) => count.toLocaleString("en-US"));
  throw new InputError(
    `"${file}" has ${has} ${what}, over the limit of ${limit}. Split it, or cut it down to what you need.`,
  );
}

export function incomplete(file: string, cause: string): InputError {
  return new InputError(`"${file}" is cut short or damaged (${cause}). Get a complete copy of it.`);
}
