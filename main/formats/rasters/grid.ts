// What every raster format goes through.
import { InputError } from "../../../core/errors.ts";
import { CRS_REMEDY } from "../../crs/crs.ts";
import type { RasterBlock, RasterSource } from "../../project/rasters.ts";
import { checkLimit } from "../limits.ts";
import type { Reading } from "../settings.ts";

/** Read from a file at once. */
export const WINDOW_VALUES = 1 << 21;
/** Stored in one row of the project. */
const BLOCK_CELLS = 1 << 16;

export function* inBlocks(
  variable: number,
  time: number,
  first: number,
  values: Float64Array,
): Generator<RasterBlock> {
  for (let at = 0; at < values.length; at += BLOCK_CELLS)
    yield { variable, time, first: first + at, values: values.subarray(at, at + BLOCK_CELLS) };
}

export function settleRaster(file: string, source: RasterSource, reading: Reading): RasterSource {
  const { grid, crs, variables, times } = source;
  checkLimit(file, "cells in a band", grid.columns * grid.rows);
  checkLimit(
    file,
    "values in a raster",
    grid.columns * grid.rows * variables.length * times.length,
  );
  if (times.length === 0)
    throw new InputError(`"${file}" has a time dimension but no times. Choose a file with data.`);
  const repeated = times.find((time, k) => times.indexOf(time) < k);
  if (repeated)
    throw new InputError(`"${file}" has the time ${repeated} twice. Remove one of them.`);
  reading.crs ??= crs.id;
  if (crs.kind !== "geographic") return source;
  const furthest = Math.max(
    Math.abs(grid.north - grid.cellHeight / 2),
    Math.abs(grid.north - (grid.rows - 0.5) * grid.cellHeight),
  );
  if (furthest * crs.unit > 90.01)
    throw new InputError(
      `"${file}" is said to be in degrees (${crs.id}), but reaches a latitude of ${furthest}. ${CRS_REMEDY}`,
    );
  // A grid that crosses 180° stays in one piece: cells are found in whichever turn they are asked for.
  return grid.west >= 180 && crs.unit === 1
    ? { ...source, grid: { ...grid, west: grid.west - 360 } }
    : source;
}
