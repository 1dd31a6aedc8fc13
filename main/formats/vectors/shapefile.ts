import { readFileSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { counted } from "../../../core/wording.ts";
import { CRS_REMEDY, parseCrs } from "../../crs/crs.ts";
import type { FeatureSource } from "../../project/layers.ts";
import { checkLimit } from "../limits.ts";
import type { Reading } from "../settings.ts";
import { readDbf } from "./dbf.ts";
import { settleFeatures } from "./features.ts";
import { readShp } from "./shp.ts";

export const stemOf = (path: string): string => path.slice(0, path.length - extname(path).length);

export async function readShapefile(path: string, settings: Reading): Promise<FeatureSource> {
  const stem = stemOf(basename(path));
  const siblings = readdirSync(dirname(path));
  const parts = (ending: string): Buffer | undefined => {
    const name =
      siblings.find((each) => each === stem + ending) ??
      siblings.find((each) => each.toLowerCase() === stem.toLowerCase() + ending);
    if (name === undefined) return undefined;
    checkLimit(name, "bytes in a vector file", statSync(join(dirname(path), name)).size);
    return readFileSync(join(dirname(path), name));
  };
  const notes: string[] = [];
  const [shp, dbf] = [".shp", ".dbf"].map((ending) => {
    const part = parts(ending);
    if (part) return part;
    throw new InputError(
      `"${stem}${ending}" is missing. A shapefile needs its .shp, .dbf and .prj files together.`,
    );
  });
  const { type, shapes } = readShp(`${stem}.shp`, shp, parts(".shx"));
  const { fields, rows, encoding } = readDbf(
    `${stem}.dbf`,
    dbf,
    { chosen: settings.encoding, cpg: parts(".cpg")?.toString() },
    notes,
  );
  settings.encoding = encoding;
  if (rows.length !== shapes.length) {
    throw new InputError(
      `"${stem}.shp" has ${counted(shapes.length, "shape")} but "${stem}.dbf" has ${counted(rows.length, "row")}. They are from different versions: get a matching set.`,
    );
  }
  const features = rows.flatMap((values, row) => (values ? [{ values, shape: shapes[row] }] : []));
  if (features.length < rows.length)
    notes.push(
      `Left out: ${counted(rows.length - features.length, "record")} that the file marks as deleted.`,
    );

  const definition = settings.crs ?? parts(".prj")?.toString().trim();
  if (!definition)
    throw new InputError(`"${stem}.shp" has no .prj file to say where it is. ${CRS_REMEDY}`);
  return settleFeatures(
    `${stem}.shp`,
    { fields, features, type, crs: await parseCrs(definition), notes },
    settings,
  );
}
