import { InputError } from "../../core/errors.ts";
import { cellAt } from "../../core/spatial/grid.ts";
import { counted } from "../../core/wording.ts";
import type { Crs } from "../crs/crs.ts";
import { type Coordinates, reproject } from "../crs/reproject.ts";
import { type Layer, listLayers } from "../project/layers.ts";
import type { Project } from "../project/project.ts";
import { type Raster, bandsOf, openRaster } from "../project/rasters.ts";
import { type TimeAxis, positionOf } from "./time.ts";

export interface RasterBand extends Raster {
  variable: number;
  statistic: string;
  /** What was assumed in choosing it. */
  notes: string[];
}

/** The raster that a covariate's name refers to: "layer" for its first band, or "layer:band". */
export function findRasterBand(project: Project, name: string): RasterBand | undefined {
  for (const layer of listLayers(project)) {
    if (layer.kind !== "raster") continue;
    const index =
      layer.name === name
        ? 0
        : layer.fields.findIndex((field) => `${layer.name}:${field.name}` === name);
    if (index < 0) continue;
    const raster = openRaster(project, layer);
    const { variable, statistic } = bandsOf(raster.cube.layout)[index];
    const notes = layer.name === name ? firstBandNotes(layer, `"${name}:BAND"`) : [];
    return { ...raster, variable, statistic, notes };
  }
  return undefined;
}

export function firstBandNotes({ name, fields }: Layer, choice: string): string[] {
  if (fields.length === 1) return [];
  return [
    `The raster "${name}" has ${counted(fields.length, "band")}, and only the first, "${fields[0].name}", was used. Choose another with ${choice}.`,
  ];
}

/** What reading a band at these times assumes. */
export function bandWarnings({ name, cube, notes }: RasterBand, times: Float64Array): string[] {
  const labels = cube.layout.times;
  if (labels.length > 1 || labels[0] === "" || times.length === 1) return notes;
  return [...notes, `The raster "${name}" is for ${labels[0]} alone, and was used at all times.`];
}

export async function cellsUnder(
  raster: Raster,
  points: Coordinates,
  crs: Crs,
): Promise<Int32Array> {
  const { x, y } = await reproject(points, crs, raster.crs);
  return Int32Array.from(x, (_, k) =>
    cellAt(raster.grid, x[k], y[k], raster.crs.kind === "geographic"),
  );
}

/** times × points: the value of the cell under each point. NaN off the raster, and off its dates. */
export async function sampleBand(
  band: RasterBand,
  points: Coordinates,
  crs: Crs,
  axis: TimeAxis | undefined,
  times: Float64Array,
): Promise<Float64Array> {
  const cells = await cellsUnder(band, points, crs);
  const labels = band.cube.layout.times;
  const isConstant = labels.length === 1;
  const positions = labels.map((label) => (axis ? positionOf(axis, label) : NaN));
  if (!isConstant && (positions.some(Number.isNaN) || new Set(positions).size < labels.length)) {
    const mismatch = axis
      ? `which do not pair off with times like ${axis.pattern}`
      : "but the data have no time";
    throw new InputError(
      `The raster "${band.name}" has the times ${labels[0]}, ${labels[1]}, …, ${mismatch}. Use a raster with one band for each of the data's times, or with a single band.`,
    );
  }
  const gather = (time: number): Float64Array =>
    band.cube.gather(band.variable, band.statistic, time, cells);
  const constant = isConstant ? gather(0) : undefined;
  const out = new Float64Array(times.length * cells.length).fill(NaN);
  for (const [k, time] of times.entries()) {
    if (constant || positions.includes(time))
      out.set(constant ?? gather(positions.indexOf(time)), k * cells.length);
  }
  return out;
}
