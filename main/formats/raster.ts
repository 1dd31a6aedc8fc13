// GeoTIFF and ASCII grids, read through GDAL a window at a time.
import { basename, extname } from "node:path";
import { InputError } from "../../core/errors.ts";
import { counted, listed } from "../../core/wording.ts";
import { CRS_REMEDY, parseCrs } from "../crs/crs.ts";
import {
  type Gdal,
  call,
  expose,
  lastError,
  loadGdal,
  openRasterFile,
  translate,
  describeDataset,
} from "../crs/gdal.ts";
import { isCalendarTime } from "../data/time.ts";
import type { RasterBlock, RasterSource } from "../project/rasters.ts";
import { distinctNames } from "./columns.ts";
import type { ImportSettings } from "./settings.ts";

/** No driver here follows references to other files or to addresses. */
const DRIVERS = ["GTiff", "AAIGrid"];
const WINDOW_VALUES = 1 << 21;
const BLOCK_CELLS = 1 << 16;
export const MOST_CELLS = 2 ** 31 - 1;

/** The parts of `gdalinfo -json` that are used. */
interface Info {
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
  }[];
}

function withDataset<T>(gdal: Gdal, path: string, use: (dataset: number) => T): T {
  call(gdal, "CPLSetConfigOption", "AAIGRID_DATATYPE", "Float64");
  const dataset = openRasterFile(gdal, expose(gdal, path), DRIVERS);
  if (!dataset) throw unreadable(gdal, path);
  try {
    return use(dataset);
  } finally {
    call(gdal, "GDALClose", dataset);
  }
}

function unreadable(gdal: Gdal, path: string): InputError {
  return new InputError(
    `"${basename(path)}" cannot be read as a raster (${lastError(gdal)}). Get a complete copy of it.`,
  );
}

export async function readRaster(path: string, settings: ImportSettings): Promise<RasterSource> {
  const file = basename(path);
  const gdal = await loadGdal();
  const info: Info = withDataset(gdal, path, (dataset) =>
    JSON.parse(describeDataset(gdal, "GDALInfo", dataset, ["-json"])),
  );
  const [columns, rows] = info.size;
  if (columns * rows > MOST_CELLS)
    throw new InputError(
      `"${file}" has ${counted(columns * rows, "cell")}, over the limit of ${MOST_CELLS}. Crop it.`,
    );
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
  const furthest = Math.max(Math.abs(top + step / 2), Math.abs(top + (rows - 0.5) * step));
  if (crs.kind === "geographic" && furthest * crs.unit > 90.01)
    throw new InputError(
      `"${file}" is said to be in degrees (${crs.id}), but reaches a latitude of ${furthest}. ${CRS_REMEDY}`,
    );

  const notes: string[] = [];
  const { bands, variables, times } = arrangeBands(file, info.bands, settings.variable, notes);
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
        if (!translate(gdal, dataset, "/tmp/window.raw", flags)) throw unreadable(gdal, path);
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
        for (let first = 0; first < cells; first += BLOCK_CELLS) {
          yield {
            variable,
            time,
            first: row * columns + first,
            values: values.subarray(first, first + BLOCK_CELLS),
          };
        }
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
  return { grid, crs, variables, times, bytes: fitsSingle ? 4 : 8, notes, blocks };
}

/** A band described as "2006-07-01", or as "rain 2006-07-01", is a time. Any other is a variable. */
function arrangeBands(
  file: string,
  all: Info["bands"],
  wanted: string | undefined,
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
  if (wanted !== undefined) {
    const names = [...new Set(named.map((band) => band.name))];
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
