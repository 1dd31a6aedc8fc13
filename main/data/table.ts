// A layer's rows as columns, whatever kind of layer it is.
import { InputError } from "../../core/errors.ts";
import { cellCentre } from "../../core/spatial/grid.ts";
import { centroid, centroidOnGlobe } from "../../core/spatial/polygon.ts";
import type { Coordinates } from "../crs/reproject.ts";
import type { Shape } from "../project/geometry-blob.ts";
import { type Layer, type Value, countRows, getField, readField } from "../project/layers.ts";
import type { Project } from "../project/project.ts";
import { type Raster, bandsOf, openRaster } from "../project/rasters.ts";

export interface Table {
  layer: Layer;
  count: number;
  has(field: string): boolean;
  values(field: string): ArrayLike<Value>;
  /** "row 8,201 of "labour"" */
  where(row: number): string;
}

export function openTable(project: Project, layer: Layer): Table {
  const has = (field: string): boolean => layer.fields.some((each) => each.name === field);
  if (layer.kind !== "raster") {
    const where = (row: number): string =>
      `row ${(row + 1).toLocaleString("en-US")} of "${layer.name}"`;
    // Another program may have added or deleted rows since the import.
    const count = countRows(project, layer);
    return { layer, count, has, where, values: (field) => readField(project, layer, field) };
  }
  // A raster has a row for each time and cell.
  const { cube } = openRaster(project, layer);
  const { sites, times } = cube.layout;
  return {
    layer,
    has,
    count: sites * times.length,
    where: (row) =>
      `cell ${((row % sites) + 1).toLocaleString("en-US")} of "${layer.name}" ${times[Math.floor(row / sites)]}`.trim(),
    values(field) {
      const { variable, statistic } = bandsOf(cube.layout)[
        layer.fields.indexOf(getField(layer, field))
      ];
      const all = new Float64Array(sites * times.length);
      for (const time of times.keys()) all.set(cube.read(variable, statistic, time), time * sites);
      return all;
    },
  };
}

/** NaN where a value is missing. Refuses text. */
export function numbersIn(table: Table, field: string): Float64Array {
  return Float64Array.from(table.values(field), (value, row) => {
    if (typeof value !== "string") return value ?? NaN;
    if (Number.isFinite(Number(value)) && value.trim() !== "") return Number(value);
    throw new InputError(
      `"${field}" must hold numbers, but ${table.where(row)} has "${value}". Mend it, or choose another field.`,
    );
  });
}

/** "" where a value is missing. */
export function labelsIn(table: Table, field: string): string[] {
  return Array.from(table.values(field), (value) =>
    value === null || Number.isNaN(value) ? "" : String(value),
  );
}

/** The same, for a field that every row must fill. */
export function keysIn(table: Table, field: string): string[] {
  const keys = labelsIn(table, field);
  const empty = keys.indexOf("");
  if (empty >= 0)
    throw new InputError(
      `"${field}" is empty in ${table.where(empty)}. Fill it in, or remove the row.`,
    );
  return keys;
}

/** A point's own position, a polygon's centroid, or the first vertex of anything else. */
export function positionsOf(layer: Pick<Layer, "kind" | "crs">, shapes: Shape[]): Coordinates {
  const centre = layer.crs?.kind === "geographic" ? centroidOnGlobe : centroid;
  const points = shapes.map((shape) => (layer.kind === "polygons" ? centre(shape) : shape[0][0]));
  return {
    x: Float64Array.from(points, (point) => point[0]),
    y: Float64Array.from(points, (point) => point[1]),
  };
}

export function cellCentres(grid: Raster["grid"], cells: ArrayLike<number>): Coordinates {
  return {
    x: Float64Array.from(cells, (cell) => cellCentre(grid, cell)[0]),
    y: Float64Array.from(cells, (cell) => cellCentre(grid, cell)[1]),
  };
}

/** The field that best names a layer's features for a person. */
export function namingField(layer: Layer): string | undefined {
  const names = layer.fields.map((field) => field.name);
  const patterns = [/^name$/i, /name/i, /^(station|site|cell|id|code)$/i];
  return (
    patterns.map((pattern) => names.find((name) => pattern.test(name))).find(Boolean) ??
    layer.fields.find((field) => field.type === "text")?.name
  );
}
