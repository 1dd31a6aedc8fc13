// Picks the reader for a file, an archive, a folder or a set of dated files.
import { accessSync, constants, readdirSync, statSync } from "node:fs";
import { basename, extname, join, relative, sep } from "node:path";
import { InputError } from "../../core/errors.ts";
import { listed } from "../../core/wording.ts";
import type { FeatureSource } from "../project/layers.ts";
import type { RasterSource } from "../project/rasters.ts";
import { checkLimit } from "./limits.ts";
import { readRaster } from "./rasters/gdal-raster.ts";
import { readNetcdf } from "./rasters/netcdf.ts";
import { readStack, timesInNames } from "./rasters/stack.ts";
import { type Reading, choosePart } from "./settings.ts";
import { readDelimited } from "./tables/delimited.ts";
import { reshapeIfAsked } from "./tables/wide.ts";
import { readWorkbook } from "./tables/workbook.ts";
import { readWithGdal } from "./vectors/gdal-vector.ts";
import { readJson } from "./vectors/json.ts";
import { readKml } from "./vectors/kml.ts";
import { readShapefile, stemOf } from "./vectors/shapefile.ts";
import { listZip, unpack } from "./zip.ts";

export type Source = FeatureSource | RasterSource;
type Reader<Result> = (path: string, reading: Reading) => Promise<Result>;

function byEnding<Result>(readers: [string, Reader<Result>][]): Map<string, Reader<Result>> {
  return new Map(
    readers.flatMap(([endings, reader]) =>
      endings.split(" ").map((ending) => [ending, reader] as const),
    ),
  );
}

const gdal =
  (...drivers: string[]): Reader<FeatureSource> =>
  (path, reading) =>
    readWithGdal(path, drivers, reading);

const TABLES = byEnding([
  [".csv .tsv .txt .dat", readDelimited],
  [".xlsx .xlsm", readWorkbook],
]);
const VECTORS = byEnding([
  [".shp", readShapefile],
  [".gpkg", gdal("GPKG")],
  [".geojson .json .topojson", readJson],
  [".fgb", gdal("FlatGeobuf")],
  [".kml", readKml],
  [".gpx", gdal("GPX")],
  [".gdb", gdal("OpenFileGDB")],
  [".tab .mif", gdal("MapInfo File")],
]);
const RASTERS = byEnding([
  [".tif .tiff .asc .grib .grib2 .grb .grb2", readRaster],
  [".nc .nc4 .cdf", readNetcdf],
]);
const ARCHIVES = [".zip", ".kmz"];

const endingOf = (path: string): string => extname(path).toLowerCase();
const isKnown = (path: string): boolean =>
  [TABLES, VECTORS, RASTERS].some((readers) => readers.has(endingOf(path)));

function checkReadable(path: string): void {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found?.isFile() && !found?.isDirectory())
    throw new InputError(`There is no file "${path}". Check the path.`);
  checkLimit(
    basename(path),
    VECTORS.has(endingOf(path)) && endingOf(path) !== ".gpkg"
      ? "bytes in a vector file"
      : "bytes in a file",
    found.size,
  );
  try {
    accessSync(path, constants.R_OK);
  } catch {
    throw new InputError(
      `You do not have permission to read "${path}". Copy it, or change its permissions.`,
    );
  }
}

/** Several paths are the times of one raster. */
export async function readSource(paths: string[], reading: Reading): Promise<Source> {
  paths.forEach(checkReadable);
  const [path] = paths;
  const file = basename(path);
  const ending = endingOf(path);
  if (paths.length > 1) {
    const stray = paths.find((each) => !RASTERS.has(endingOf(each)));
    if (stray)
      throw new InputError(
        `Several files make one layer only if they are rasters, and "${basename(stray)}" is not. Import them one by one.`,
      );
    return readStack(paths, reading, (each, own) => RASTERS.get(endingOf(each))!(each, own));
  }
  if (statSync(path).isDirectory() && ending !== ".gdb") {
    const names = readdirSync(path, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(path, join(entry.parentPath, entry.name)).replaceAll(sep, "/"));
    return readSource(
      chooseMembers(file, names, reading).map((name) => join(path, name)),
      reading,
    );
  }
  if (ARCHIVES.includes(ending)) {
    const entries = listZip(path);
    const members = chooseMembers(
      file,
      entries.map(({ name }) => name),
      reading,
    );
    // A dataset's other files share its stem, or lie in its folder.
    const prefixes = members.flatMap((name) => [
      `${stemOf(name)}.`.toLowerCase(),
      `${name}/`.toLowerCase(),
    ]);
    const folder = await unpack(
      file,
      entries.filter(({ name }) =>
        prefixes.some((prefix) => name.toLowerCase().startsWith(prefix)),
      ),
      reading.scratch,
    );
    return readSource(
      members.map((name) => join(folder, name)),
      reading,
    );
  }
  const readFeatures = TABLES.get(ending) ?? VECTORS.get(ending);
  if (readFeatures) return reshapeIfAsked(file, await readFeatures(path, reading), reading);
  if (RASTERS.has(ending)) return RASTERS.get(ending)!(path, reading);
  const endings = [...TABLES.keys(), ...VECTORS.keys(), ...RASTERS.keys(), ...ARCHIVES];
  throw new InputError(
    `"${file}" is not a kind of file that Moraine reads. Convert it to one of: ${endings.join(", ")}.`,
  );
}

/** The dataset to read among the files of an archive or a folder; or all, if they are dated rasters. */
function chooseMembers(file: string, names: string[], reading: Reading): string[] {
  const datasets = [...new Set(names.map((name) => name.replace(/(\.gdb)\/.*/i, "$1")))]
    .filter((name) => isKnown(name) && !/(^|\/)\._/.test(name))
    .sort();
  // Text beside other data is a read-me or a part of it, unless it is asked for.
  const main = datasets.filter(
    (name) => !/\.(txt|dat|json)$/i.test(name) || name === reading.member,
  );
  const offered = main.length > 0 ? main : datasets;
  if (offered.length === 0)
    throw new InputError(
      `"${file}" holds nothing that Moraine reads (it has: ${listed(names) || "no files"}).`,
    );
  const isStack =
    offered.length > 1 &&
    offered.every((name) => RASTERS.has(endingOf(name))) &&
    timesInNames(offered);
  if (isStack && reading.member === undefined) return offered;
  // People call a shapefile in a zip a layer, too.
  if (
    reading.member === undefined &&
    offered.some((name) => /\.shp$/i.test(name) && stemOf(basename(name)) === reading.layer)
  )
    reading.member = reading.layer;
  return [
    choosePart(
      file,
      "member",
      offered,
      reading,
      offered.find((name) => name === "doc.kml"),
    ),
  ];
}
