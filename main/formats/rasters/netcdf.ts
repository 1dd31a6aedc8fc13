// One gridded variable of a NetCDF file, by the CF conventions.
import { basename } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { listed, rounded } from "../../../core/wording.ts";
import { CRS_REMEDY, type Crs, parseCrs } from "../../crs/crs.ts";
import type { RasterBlock, RasterSource } from "../../project/rasters.ts";
import { type Reading, choosePart } from "../settings.ts";
import { cfTimeLabels, isCfTime } from "./cf-time.ts";
import { WINDOW_VALUES, inBlocks, settleRaster } from "./grid.ts";
import { type NetcdfVariable, type NumberType, openNetcdf } from "./netcdf-file.ts";

/** What the library writes where nothing was written. Bytes have no such value. */
const DEFAULT_FILL: Partial<Record<NumberType, number>> = {
  Int16: -32767,
  Uint16: 65535,
  Int32: -2147483647,
  Uint32: 4294967295,
  Float32: 9.969209968386869e36,
  Float64: 9.969209968386869e36,
};
const AXES = {
  x: {
    degrees: /^degrees?_?e(ast)?$|^(lon|long|longitude)$/i,
    plane: /^(x|easting|rlon|projection_x_coordinate)$/i,
  },
  y: {
    degrees: /^degrees?_?n(orth)?$|^(lat|latitude)$/i,
    plane: /^(y|northing|rlat|projection_y_coordinate)$/i,
  },
};
/** Of a cell. A Gaussian grid's latitudes stray by a few hundredths. */
const MOST_UNEVENNESS = 0.25;

const whole = (variable: NetcdfVariable): Float64Array => variable.read([0], variable.shape);
const describedAs = ({ name, attributes }: NetcdfVariable, pattern: RegExp): boolean =>
  [name, attributes.units, attributes.standard_name, attributes.axis].some((word) =>
    pattern.test(String(word)),
  );

export async function readNetcdf(path: string, reading: Reading): Promise<RasterSource> {
  const file = basename(path);
  const all = await openNetcdf(path);
  const coordinate = (dimension: string): NetcdfVariable | undefined =>
    all.find(({ name, shape }) => name === dimension && shape.length === 1);
  const axisOf = ({ dimensions }: NetcdfVariable, axis: "x" | "y"): number =>
    dimensions.findIndex(
      (dimension) =>
        coordinate(dimension) &&
        Object.values(AXES[axis]).some((pattern) => describedAs(coordinate(dimension)!, pattern)),
    );
  const auxiliary = all.flatMap(({ attributes }) =>
    String(attributes.coordinates ?? "").split(/\s+/),
  );
  const gridded = all.filter(
    (each) => axisOf(each, "x") >= 0 && axisOf(each, "y") >= 0 && !auxiliary.includes(each.name),
  );
  if (gridded.length === 0) {
    throw new InputError(
      `"${file}" has no variable on a grid of longitude and latitude, or of x and y (it has: ${listed(all.map(({ name }) => name)) || "none"}). Regrid it, or export it as a table.`,
    );
  }
  const chosen = choosePart(
    file,
    "variable",
    gridded.map(({ name }) => name),
    reading,
  );
  const variable = gridded.find(({ name }) => name === chosen)!;
  const { dimensions, shape, attributes } = variable;
  const notes =
    typeof attributes.units === "string" && attributes.units
      ? [`"${chosen}" is in ${attributes.units}.`]
      : [];
  const [xAxis, yAxis] = [axisOf(variable, "x"), axisOf(variable, "y")];
  const [xs, ys] = [xAxis, yAxis].map((axis) => coordinate(dimensions[axis])!);

  const mapping = all.find(({ name }) => name === attributes.grid_mapping)?.attributes;
  const inDegrees = describedAs(xs, AXES.x.degrees);
  const definition =
    reading.crs ??
    mapping?.crs_wkt ??
    mapping?.spatial_ref ??
    mapping?.epsg_code ??
    (inDegrees ? "EPSG:4326" : undefined);
  if (!definition)
    throw new InputError(`"${file}" does not give its projection as WKT or a code. ${CRS_REMEDY}`);
  const crs = await parseCrs(String(definition));
  const [x, y] = [xs, ys].map((each) => evenAxis(file, each, crs, notes));

  const timeAxis = dimensions.findIndex(
    (dimension) =>
      isCfTime(coordinate(dimension)?.attributes.units) || /^(time|year|t)$/i.test(dimension),
  );
  const clock = coordinate(dimensions[timeAxis]);
  let times =
    timeAxis < 0
      ? [""]
      : Array.from(
          clock ? whole(clock) : Array.from({ length: shape[timeAxis] }, (_, k) => k + 1),
          String,
        );
  if (isCfTime(clock?.attributes.units))
    times = cfTimeLabels(
      file,
      whole(clock!),
      String(clock!.attributes.units),
      String(clock!.attributes.calendar ?? "standard"),
      notes,
    );
  // Each combination of the other dimensions, such as a level, is a variable of its own.
  let layers = [{ name: chosen, start: shape.map(() => 0) }];
  for (const axis of shape.keys()) {
    if ([xAxis, yAxis, timeAxis].includes(axis) || shape[axis] === 1) continue;
    const levels = coordinate(dimensions[axis])
      ? whole(coordinate(dimensions[axis])!)
      : Array.from({ length: shape[axis] }, (_, k) => k + 1);
    layers = layers.flatMap(({ name, start }) =>
      Array.from(levels, (level, k) => ({
        name: `${name}_${Number(level.toPrecision(7))}`,
        start: start.with(axis, k),
      })),
    );
  }

  const unpack = unpacker(variable);
  const windowRows = Math.max(1, Math.floor(WINDOW_VALUES / x.count));
  function* blocks(): Generator<RasterBlock> {
    for (const [index, layer] of layers.entries()) {
      for (const time of times.keys()) {
        for (let row = 0; row < y.count; row += windowRows) {
          const height = Math.min(windowRows, y.count - row);
          const start = layer.start.map((first, axis) =>
            axis === timeAxis
              ? time
              : axis !== yAxis
                ? first
                : y.rises
                  ? y.count - row - height
                  : row,
          );
          const raw = variable.read(
            start,
            shape.map((_, axis) => (axis === xAxis ? x.count : axis === yAxis ? height : 1)),
          );
          const [rowStride, columnStride] = yAxis < xAxis ? [x.count, 1] : [1, height];
          const values = raw.map((_, cell) => {
            const down = Math.floor(cell / x.count);
            const across = cell - down * x.count;
            return unpack(
              raw[
                (y.rises ? height - 1 - down : down) * rowStride +
                  (x.rises ? across : x.count - 1 - across) * columnStride
              ],
            );
          });
          yield* inBlocks(index, time, row * x.count, values);
        }
      }
    }
  }
  const grid = {
    west: x.low,
    north: y.low + y.count * y.step,
    cellWidth: x.step,
    cellHeight: y.step,
    columns: x.count,
    rows: y.count,
  };
  const fitsSingle =
    /Int8|int8|nt16|Float32/.test(variable.type) &&
    !attributes.scale_factor &&
    !attributes.add_offset;
  return settleRaster(
    file,
    {
      grid,
      crs,
      variables: layers.map(({ name }) => name),
      times,
      bytes: fitsSingle ? 4 : 8,
      notes,
      blocks,
    },
    reading,
  );
}

/** The lower edge and the step of evenly spaced cell centres, in the unit of the system. */
function evenAxis(
  file: string,
  variable: NetcdfVariable,
  crs: Crs,
  notes: string[],
): { low: number; step: number; count: number; rises: boolean } {
  const metres = /^(km|kilomet)/i.test(String(variable.attributes.units))
    ? 1000
    : /^(m$|met)/i.test(String(variable.attributes.units))
      ? 1
      : undefined;
  const scale = metres && crs.kind !== "geographic" ? metres / crs.unit : 1;
  const centres = whole(variable).map(
    (value) => scale * (variable.type === "Float32" ? Number(value.toPrecision(7)) : value),
  );
  // Longitudes may run 358, 359, 0, 1.
  if (crs.kind === "geographic")
    for (let k = 1; k < centres.length; k++)
      centres[k] -= 360 * Math.round((centres[k] - centres[k - 1]) / 360);
  const count = centres.length;
  const step = (centres[count - 1] - centres[0]) / (count - 1);
  const unevenness = centres.reduce(
    (most, centre, k) => Math.max(most, Math.abs((centre - centres[0]) / step - k)),
    0,
  );
  if (!(unevenness <= MOST_UNEVENNESS))
    throw new InputError(
      `"${variable.name}" in "${file}" ${count < 2 ? "has one value, and so no cell size" : "is not evenly spaced"}. Regrid it, or export it as a table.`,
    );
  if (unevenness > 0.01)
    notes.push(
      `"${variable.name}" is slightly uneven, and was made even: no centre moved by more than ${rounded(unevenness, 2)} of a cell.`,
    );
  return {
    low: Math.min(centres[0], centres[count - 1]) - Math.abs(step) / 2,
    step: Math.abs(step),
    count,
    rises: step > 0,
  };
}

/** From a stored number to its value, or to NaN if it is a fill or out of the valid range. */
function unpacker({ type, attributes }: NetcdfVariable): (stored: number) => number {
  const numbers = (name: string): number[] => [attributes[name] ?? []].flat().map(Number);
  const wrap =
    attributes["_Unsigned"] === "true" && /^Int/.test(type) ? 2 ** Number(type.slice(3)) : 0;
  const asStored = (value: number): number =>
    type === "Float32" ? Math.fround(value) : value < 0 ? value + wrap : value;
  const fills = [
    ...numbers("_FillValue"),
    ...numbers("missing_value"),
    ...(attributes["_FillValue"] || wrap ? [] : [DEFAULT_FILL[type] ?? NaN]),
  ].map(asStored);
  const [[scale = 1], [offset = 0]] = [numbers("scale_factor"), numbers("add_offset")];
  const [least = -Infinity, most = Infinity] = [
    numbers("valid_range")[0] ?? numbers("valid_min")[0],
    numbers("valid_range")[1] ?? numbers("valid_max")[0],
  ].map((limit) => limit && asStored(limit));
  // The conventions put the range in stored units, but well-known archives give it unpacked.
  const isPacked = scale !== 1 || offset !== 0;
  return (raw) => {
    const stored = raw < 0 ? raw + wrap : raw;
    const value = stored * scale + offset;
    const isValid =
      (stored >= least && stored <= most) || (isPacked && value >= least && value <= most);
    return isValid && Number.isFinite(stored) && !fills.includes(stored) ? value : NaN;
  };
}
