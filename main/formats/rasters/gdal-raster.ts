// GeoTIFF, ASCII grids and GRIB, read through GDAL a window at a time.
import { basename, extname } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { listed } from "../../../core/wording.ts";
import { CRS_REMEDY, parseCrs } from "../../crs/crs.ts";
import {
  type Gdal,
  call,
  expose,
  lastError,
  loadGdal,
  openFile,
  translate,
  describeDataset,
} from "../../crs/gdal.ts";
import { isCalendarTime } from "../../data/time.ts";
import type { RasterBlock, RasterSource } from "../../project/rasters.ts";
import { distinctNames } from "../tables/columns.ts";
import { incomplete } from "../limits.ts";
import type { Reading } from "../settings.ts";
import { readAt } from "../read-at.ts";
import { WINDOW_VALUES, inBlocks, settleRaster } from "./grid.ts";
import { decodable } from "./tiff-codecs.ts";

/** No driver here follows references to other files or to addresses. */
const DRIVERS = ["GTiff", "AAIGrid", "GRIB"];

/** The parts of `gdalinfo -json` that are used. */
interface Info {
  driverShortName: string;
  size: [number, number];
  geoTransform?: number[];
  coordinateSystem?: { wkt: string };
  bands: {
    band: number;
    type: string;
    description?: string;
    noDataValue?: number | string;
    scale?: number;
    offset?: number;
    mask?: { flags: string[] };
    metadata?: { ""?: Record<string, string | undefined> };
  }[];
}

function withDataset<T>(gdal: Gdal, path: string, use: (dataset: number) => T): T {
  call(gdal, "CPLSetConfigOption", "AAIGRID_DATATYPE", "Float64");
  call(gdal, "CPLSetConfigOption", "GRIB_NORMALIZE_UNITS", "NO");
  const dataset = openFile(gdal, "raster", expose(gdal, path), DRIVERS);
  if (!dataset) throw unreadable(gdal, path);
  try {
    return use(dataset);
  } finally {
    call(gdal, "GDALClose", dataset);
  }
}

function unreadable(gdal: Gdal, path: string): InputError {
  const cause = lastError(gdal);
  const remedy = /codec/.test(cause)
    ? "Save it again with Deflate or LZW compression"
    : "Get a complete copy of it";
  return new InputError(`"${basename(path)}" cannot be read as a raster (${cause}). ${remedy}.`);
}

export async function readRaster(original: string, settings: Reading): Promise<RasterSource> {
  const path = await decodable(original, settings.scratch);
  const file = basename(path);
  const gdal = await loadGdal();
  const info: Info = withDataset(gdal, path, (dataset) =>
    JSON.parse(describeDataset(gdal, "GDALInfo", dataset, ["-json"])),
  );
  const [columns, rows] = info.size;
  const definition = settings.crs ?? info.coordinateSystem?.wkt;
  if (!definition) throw new InputError(`"${file}" does not say where it is. ${CRS_REMEDY}`);
  const crs = await parseCrs(definition);
  if (!info.geoTransform && crs.kind !== "local")
    throw new InputError(
      `"${file}" gives no origin or cell size. Import it as a plane (--crs local).`,
    );
  const [west, cellWidth, rowSkew, top, columnSkew, step] = info.geoTransform ?? [
    0,
    1,
    0,
    rows,
    0,
    -1,
  ];
  if (rowSkew !== 0 || columnSkew !== 0 || cellWidth <= 0)
    throw new InputError(
      `"${file}" is rotated or mirrored. Resample it to a north-up grid (gdalwarp).`,
    );
  const southFirst = step > 0;

  const notes: string[] = [];
  if (info.driverShortName === "GRIB") describeGribBands(path, info.bands, notes);
  const { bands, variables, times } = arrangeBands(file, info.bands, settings, notes);
  const isMasked = bands[0].mask?.flags.includes("PER_DATASET") ?? false;
  const picks = [...bands.map((band) => String(band.band)), ...(isMasked ? ["mask"] : [])];
  const windowRows = Math.max(1, Math.floor(WINDOW_VALUES / (columns * picks.length)));

  function* blocks(): Generator<RasterBlock> {
    for (let row = 0; row < rows; row += windowRows) {
      const height = Math.min(windowRows, rows - row);
      const window = [0, southFirst ? rows - row - height : row, columns, height].map(String);
      const flags = [
        "-of",
        "ENVI",
        "-ot",
        "Float64",
        "-co",
        "INTERLEAVE=BSQ",
        "-srcwin",
        ...window,
        ...picks.flatMap((pick) => ["-b", pick]),
      ];
      withDataset(gdal, path, (dataset) => {
        if (!translate(gdal, "raster", dataset, "/tmp/window.raw", flags))
          throw unreadable(gdal, path);
      });
      const raw = new Float64Array(gdal.FS.readFile("/tmp/window.raw").buffer);
      const cells = height * columns;
      for (const [
        index,
        { variable, time, type, noDataValue, scale = 1, offset = 0 },
      ] of bands.entries()) {
        const absent = type === "Float32" ? Math.fround(Number(noDataValue)) : Number(noDataValue);
        const values = new Float64Array(cells);
        for (let cell = 0; cell < cells; cell++) {
          const from = southFirst
            ? (height - 1 - Math.floor(cell / columns)) * columns + (cell % columns)
            : cell;
          const value = raw[index * cells + from];
          const isAbsent =
            value === absent ||
            !Number.isFinite(value) ||
            (isMasked && raw[bands.length * cells + from] === 0);
          values[cell] = isAbsent ? NaN : value * scale + offset;
        }
        yield* inBlocks(variable, time, row * columns, values);
      }
    }
  }
  const fitsSingle = bands.every(
    (band) => /Byte|Int8|Int16|Float32/.test(band.type) && (band.scale ?? 1) === 1 && !band.offset,
  );
  const grid = {
    west,
    north: southFirst ? top + rows * step : top,
    cellWidth,
    cellHeight: Math.abs(step),
    columns,
    rows,
  };
  return settleRaster(
    file,
    { grid, crs, variables, times, bytes: fitsSingle ? 4 : 8, notes, blocks },
    settings,
  );
}

/** A band described as "2006-07-01", or as "rain 2006-07-01", is a time. Any other is a variable. */
function arrangeBands(
  file: string,
  all: Info["bands"],
  settings: Reading,
  notes: string[],
): {
  bands: (Info["bands"][0] & { variable: number; time: number })[];
  variables: string[];
  times: string[];
} {
  const stem = basename(file, extname(file));
  let named = all.map((band) => {
    const text = band.description?.trim() ?? "";
    const [, name = "", time] = isCalendarTime(text)
      ? ["", stem, text]
      : (/^(.*?)[ _](\d{4}.*)$/.exec(text) ?? []);
    if (time && isCalendarTime(time)) return { ...band, name, label: time };
    return { ...band, name: text || (all.length === 1 ? stem : `band_${band.band}`), label: "" };
  });
  const names = [...new Set(named.map((band) => band.name))];
  const wanted = settings.variable;
  if (names.length > 1) settings.choices = { ...settings.choices, variable: names };
  if (wanted !== undefined) {
    if (!names.includes(wanted))
      throw new InputError(
        `"${file}" has no variable "${wanted}". Choose one of: ${listed(names, 20)}.`,
      );
    named = named.filter((band) => band.name === wanted);
  }
  const isStack =
    named.every((band) => band.label) &&
    new Set(named.map((band) => `${band.name} ${band.label}`)).size === named.length;
  if (!isStack) {
    if (named.length > 1)
      notes.push(
        `The ${named.length} bands are not all named by dates, so each is a variable with no time.`,
      );
    const variables = distinctNames(
      named.map((band) => `${band.name} ${band.label}`),
      notes,
    );
    return {
      bands: named.map((band, variable) => ({ ...band, variable, time: 0 })),
      variables,
      times: [""],
    };
  }
  const variables = [...new Set(named.map((band) => band.name))];
  const times = [...new Set(named.map((band) => band.label))].sort();
  return {
    bands: named.map((band) => ({
      ...band,
      variable: variables.indexOf(band.name),
      time: times.indexOf(band.label),
    })),
    variables,
    times,
  };
}

/** Names each message by its element, its level if that varies, and the time at which it is valid. */
function describeGribBands(path: string, bands: Info["bands"], notes: string[]): void {
  if (!/7777\W*$/.test(readAt(path, -1024, 1024).toString("latin1")))
    throw incomplete(basename(path), "its last message does not end");
  const messages = bands.map((band) => band.metadata?.[""] ?? {});
  const times = messages.map((each) =>
    new Date(1000 * Number.parseInt(each.GRIB_VALID_TIME ?? "0")).toISOString(),
  );
  const length = times.every((time) => time.includes("T00:00")) ? 10 : 16;
  const units = new Set<string>();
  for (const [
    k,
    { GRIB_ELEMENT: element, GRIB_SHORT_NAME: level, GRIB_UNIT: unit },
  ] of messages.entries()) {
    const hasLevels = messages.some(
      (other) => other.GRIB_ELEMENT === element && other.GRIB_SHORT_NAME !== level,
    );
    bands[k].description = `${element}${hasLevels ? `@${level}` : ""} ${times[k].slice(0, length)}`;
    units.add(`${element} ${unit}`);
  }
  notes.push(`Values are in the file's own units: ${listed([...units])}.`);
}
