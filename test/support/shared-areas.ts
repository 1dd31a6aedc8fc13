import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { readDbf } from "../../main/formats/vectors/dbf.ts";
import { readShp } from "../../main/formats/vectors/shp.ts";
import { sharedPath } from "./shared.ts";

/** The features of a zipped reference shapefile: their fields, and `shape` in its own coordinates. */
export function sharedAreas(file) {
  const files = Object.entries(unzipSync(readFileSync(sharedPath(file))));
  const part = (ending) => Buffer.from(files.find(([name]) => name.endsWith(ending))[1]);
  const { fields, rows } = readDbf(file, part(".dbf"), { cpg: "UTF-8" }, []);
  return readShp(file, part(".shp")).shapes.map((shape, i) => ({
    ...Object.fromEntries(fields.map(({ name }, k) => [name, rows[i][k]])),
    shape,
  }));
}
