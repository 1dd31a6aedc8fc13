// GeoJSON and its relatives. GDAL takes only UTF-8, and passes over a malformed feature in silence.
import { isUtf8 } from "node:buffer";
import { mkdtempSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import iconv from "iconv-lite";
import { InputError } from "../../../core/errors.ts";
import type { FeatureSource } from "../../project/layers.ts";
import { chosenEncoding, guessEncoding, markedEncoding } from "../encoding.ts";
import { incomplete } from "../limits.ts";
import type { Reading } from "../settings.ts";
import { readWithGdal } from "./gdal-vector.ts";

const DRIVERS = ["GeoJSON", "TopoJSON", "ESRIJSON"];
/** A larger file does not fit in a string, and goes to GDAL unchecked. */
const MOST_CHECKED_BYTES = 250e6;

export async function readJson(path: string, reading: Reading): Promise<FeatureSource> {
  if (statSync(path).size > MOST_CHECKED_BYTES) return readWithGdal(path, DRIVERS, reading);
  const file = basename(path);
  const notes: string[] = [];
  const bytes = readFileSync(path);
  const encoding =
    markedEncoding(bytes) ??
    (reading.encoding
      ? chosenEncoding(reading.encoding)
      : isUtf8(bytes)
        ? "utf-8"
        : guessEncoding(file, bytes, notes));
  const text = iconv.decode(bytes, encoding);
  checkFeatures(file, text);
  let inUtf8 = path;
  if (encoding !== "utf-8") {
    reading.encoding = encoding;
    inUtf8 = join(mkdtempSync(join(reading.scratch, "json-")), file);
    writeFileSync(inUtf8, text);
  }
  const source = await readWithGdal(inUtf8, DRIVERS, reading);
  source.notes.unshift(...notes);
  return source;
}

function checkFeatures(file: string, text: string): void {
  let document: { type?: unknown; features?: unknown } | null;
  try {
    document = JSON.parse(text);
  } catch (error) {
    throw incomplete(file, (error as Error).message);
  }
  if (document?.type === undefined && document?.features === undefined) {
    throw new InputError(
      `"${file}" is JSON, but not GeoJSON or TopoJSON. If it is a table, save it as CSV.`,
    );
  }
  if (document.type !== "FeatureCollection" || !Array.isArray(document.features)) return;
  const bad = document.features.findIndex((feature) => feature?.type !== "Feature");
  if (bad >= 0)
    throw new InputError(
      `Feature ${bad + 1} of "${file}" does not have "type": "Feature", as GeoJSON requires. Mend it.`,
    );
}
