// The reference data that `npm run validate` and `npm run bench` use. `npm test` never does.
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse } from "csv-parse/sync";

const folder = resolve(
  process.env.MORAINE_DATA ?? join(import.meta.dirname, "../../../shared/data"),
);

/** Set by `npm run validate:full`, for long calibrations. */
export const FULL = process.env.MORAINE_VALIDATE === "full";

export function sharedPath(file) {
  if (!existsSync(folder)) throw new Error(`No reference data in ${folder}. Set MORAINE_DATA.`);
  return join(folder, file);
}

/** Rows of text. */
export function sharedTable(file) {
  return parse(readFileSync(sharedPath(file)), { columns: true });
}

export function reference(dataSet) {
  return JSON.parse(readFileSync(sharedPath(`${dataSet}/reference.json`), "utf8"));
}
