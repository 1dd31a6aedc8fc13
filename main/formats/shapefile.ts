import { readFileSync, readdirSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { unzipSync } from "fflate";
import { InputError } from "../../core/errors.ts";
import { boundingBox } from "../../core/spatial/polygon.ts";
import { counted, listed } from "../../core/wording.ts";
import { CRS_REMEDY, parseCrs } from "../crs/crs.ts";
import type { FeatureSource } from "../project/layers.ts";
import { readDbf } from "./dbf.ts";
import type { ImportSettings } from "./settings.ts";
import { readShp } from "./shp.ts";

/** The format's own limit for each of its files. */
const MOST_BYTES = 2 ** 31;

/** The file with this ending that belongs to the shapefile, if there is one. */
type Parts = (ending: string) => Buffer | undefined;

const stemOf = (path: string): string => path.slice(0, -extname(path).length);

export function readLooseShapefile(path: string, settings: ImportSettings): Promise<FeatureSource> {
  const stem = stemOf(basename(path));
  const siblings = readdirSync(dirname(path));
  const parts: Parts = (ending) => {
    const name = siblings.find(
      (each) => stemOf(each) === stem && extname(each).toLowerCase() === ending,
    );
    return name === undefined ? undefined : readFileSync(join(dirname(path), name));
  };
  return readShapefile(stem, parts, settings);
}

export function readZippedShapefile(
  path: string,
  settings: ImportSettings,
): Promise<FeatureSource> {
  const file = basename(path);
  const archive = readFileSync(path);
  const sizes = new Map<string, number>();
  const unzip = (wanted?: string): Record<string, Uint8Array> => {
    try {
      return unzipSync(archive, {
        filter: ({ name, originalSize }) => sizes.set(name, originalSize) && name === wanted,
      });
    } catch (error) {
      throw new InputError(
        `"${file}" is not a readable zip archive (${(error as Error).message}). Get a complete copy of it.`,
      );
    }
  };
  unzip();
  const names = [...sizes.keys()].filter((name) => !/(^|\/)(__MACOSX\/|\._)/.test(name));
  const stems = names.filter((name) => /\.shp$/i.test(name)).map(stemOf);
  const { variable } = settings;
  const matches = stems.filter(
    (stem) => variable === undefined || stem === variable || basename(stem) === variable,
  );
  if (stems.length === 0)
    throw new InputError(
      `"${file}" holds no shapefile (it has: ${listed(names) || "nothing"}). Unpack it, and import what is inside.`,
    );
  if (matches.length !== 1)
    throw new InputError(
      `"${file}" holds ${counted(stems.length, "shapefile")}: ${listed(stems)}. Name one of them (--variable).`,
    );
  const parts: Parts = (ending) => {
    const name = names.find((each) => each.toLowerCase() === matches[0].toLowerCase() + ending);
    if (name === undefined) return undefined;
    if (sizes.get(name)! > MOST_BYTES)
      throw new InputError(
        `"${name}" in "${file}" unpacks to over 2 GB, the limit of a shapefile. Split it.`,
      );
    const { buffer, byteOffset, length } = unzip(name)[name];
    return Buffer.from(buffer, byteOffset, length);
  };
  return readShapefile(basename(matches[0]), parts, settings);
}

async function readShapefile(
  stem: string,
  parts: Parts,
  settings: ImportSettings,
): Promise<FeatureSource> {
  const notes: string[] = [];
  const [shp, dbf] = [".shp", ".dbf"].map((ending) => {
    const part = parts(ending);
    if (part) return part;
    throw new InputError(
      `"${stem}${ending}" is missing. A shapefile needs its .shp, .dbf and .prj files together.`,
    );
  });
  const { type, shapes } = readShp(`${stem}.shp`, shp, parts(".shx"));
  const { fields, rows } = readDbf(
    `${stem}.dbf`,
    dbf,
    { chosen: settings.encoding, cpg: parts(".cpg")?.toString() },
    notes,
  );
  if (rows.length !== shapes.length) {
    throw new InputError(
      `"${stem}.shp" has ${counted(shapes.length, "shape")} but "${stem}.dbf" has ${counted(rows.length, "row")}. They are from different versions: get a matching set.`,
    );
  }
  const features = rows.flatMap((values, row) => (values ? [{ values, shape: shapes[row] }] : []));
  const shapeless = features.filter(({ shape }) => !shape).length;
  if (features.length < rows.length)
    notes.push(
      `Left out: ${counted(rows.length - features.length, "record")} that the file marks as deleted.`,
    );
  if (shapeless > 0)
    notes.push(`${counted(shapeless, "record")} had no shape, and so no place on the map.`);

  const definition = settings.crs ?? parts(".prj")?.toString().trim();
  if (!definition)
    throw new InputError(`"${stem}.shp" has no .prj file to say where it is. ${CRS_REMEDY}`);
  const crs = await parseCrs(definition);
  const [west, south, east, north] = boundingBox(shapes.flatMap((shape) => shape?.flat() ?? []));
  if (
    crs.kind === "geographic" &&
    Math.max(-west / 4, east / 4, -south, north) * crs.unit > 90.01
  ) {
    throw new InputError(
      `"${stem}.shp" is said to be in degrees (${crs.id}), but reaches ${east}, ${north}. ${CRS_REMEDY}`,
    );
  }
  if (fields.length === 0) {
    fields.push({ name: "row", type: "integer" });
    features.forEach(({ values }, row) => values.push(row + 1));
  }
  return { fields, geometry: { type, crs }, notes, batches: () => [features] };
}
