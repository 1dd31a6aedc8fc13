// Where a prediction is wanted: the data's own units, a layer's points, or the cells of a grid.
import { InputError } from "../../core/errors.ts";
import type { Grid } from "../../core/spatial/grid.ts";
import {
  type Box,
  acrossAntimeridian,
  boundingBox,
  crossings,
} from "../../core/spatial/polygon.ts";
import { EARTH_RADIUS_KM } from "../../core/spatial/sites.ts";
import { counted, rounded } from "../../core/wording.ts";
import type { Crs } from "../crs/crs.ts";
import { type Coordinates, fromSites, moveShapes, reproject } from "../crs/reproject.ts";
import type { Place } from "../project/cubes.ts";
import type { Shape } from "../project/geometry-blob.ts";
import { type Layer, getLayer, readShapes } from "../project/layers.ts";
import type { Project } from "../project/project.ts";
import { openRaster } from "../project/rasters.ts";
import type { Input } from "./input.ts";
import type { PredictionRequest } from "./prediction-request.ts";
import type { DataSpec } from "./spec.ts";
import { type Table, cellCentres, labelsIn, openTable } from "./table.ts";
import { findUnits } from "./units.ts";

export interface Destinations {
  place: Place;
  /** Sites in the place. */
  size: number;
  /** The sites to predict at, increasing: all of them, unless a grid is clipped. */
  wanted: Int32Array;
  /** Of the sites `wanted[first]` onwards. */
  positions?(first: number, count: number): { points: Coordinates; crs: Crs };
  keys?: string[];
  /** Each site's time as written, for a model of cases. */
  caseTimes?: string[];
  /** They are the data's own units, in order. */
  areOwn?: boolean;
  /** The layer whose rows asked for them, and each row's site. */
  rows?: { table: Table; site: Int32Array };
}

const MOST_GRID_CELLS = 50_000_000;
const KM_PER_DEGREE = (EARTH_RADIUS_KM * Math.PI) / 180;

const upTo = (count: number): Int32Array => Int32Array.from({ length: count }, (_, k) => k);

function slicing(all: Coordinates, crs: Crs): Destinations["positions"] {
  return (first, count) => ({
    crs,
    points: { x: all.x.subarray(first, first + count), y: all.y.subarray(first, first + count) },
  });
}

export function ownDestinations({ data, place, keys, caseTimes, working }: Input): Destinations {
  const positions = data.sites && slicing(fromSites(data.sites, working!), working!);
  return {
    place,
    size: keys.length,
    wanted: upTo(keys.length),
    positions,
    keys,
    caseTimes,
    areOwn: true,
  };
}

export async function findDestinations(
  project: Project,
  input: Input,
  spec: DataSpec,
  asCases: boolean,
  request: PredictionRequest,
  warnings: string[],
): Promise<Destinations> {
  const layer = request.at === undefined ? undefined : getLayer(project, request.at);
  if (request.cell !== undefined) return gridDestinations(project, input, layer, request.cell);
  if (!layer) return ownDestinations(input);
  if (layer.kind === "raster") {
    const { grid, crs } = openRaster(project, layer);
    return onGrid(grid, crs, upTo(layer.count));
  }
  if (layer.kind === "polygons")
    warnings.push(
      `These are values at the centroids of "${layer.name}", not averages over its polygons.`,
    );
  const table = openTable(project, layer);
  const shared = (field?: string): string | undefined =>
    field && table.has(field) ? field : undefined;
  const geometry = layer.kind === "table" && shared(spec.unit) ? spec.geometry : undefined;
  const units = findUnits(
    project,
    table,
    { layer: layer.name, unit: shared(spec.unit), time: shared(spec.time), geometry },
    asCases,
    warnings,
  );
  return {
    place: units.place,
    size: units.keys.length,
    wanted: upTo(units.keys.length),
    positions: units.geometry && slicing(units.geometry.positions, units.geometry.crs),
    keys: units.keys.map(
      (key, site) => key || ("names" in units.place ? units.place.names[site] : ""),
    ),
    caseTimes:
      asCases && shared(spec.time)
        ? labelsIn(table, spec.time!).filter((_, row) => units.ofRow[row] >= 0)
        : undefined,
    rows: { table, site: units.ofRow },
  };
}

function onGrid(grid: Grid, crs: Crs, wanted: Int32Array): Destinations {
  return {
    place: { type: "grid", crs, grid },
    size: grid.columns * grid.rows,
    wanted,
    positions: (first, count) => ({
      crs,
      points: cellCentres(grid, wanted.subarray(first, first + count)),
    }),
  };
}

async function gridDestinations(
  project: Project,
  { data, working, place }: Input,
  clip: Layer | undefined,
  cell: number | string,
): Promise<Destinations> {
  if (!data.sites || !working || place.type === "nowhere")
    throw new InputError(
      "The data have no positions, so there is nowhere to lay a grid. Predict at a table's rows (--at).",
    );
  if (clip?.kind === "raster" || clip?.kind === "table")
    throw new InputError(
      `A grid (--cell) covers polygons or points, and "${clip.name}" is a ${clip.kind}. Leave out one or the other.`,
    );
  // A bare size is in the layer's own coordinates, even where distances are measured in others.
  const crs = /m\s*$/.test(String(cell)) ? working : place.crs;
  const { x, y } = await reproject(fromSites(data.sites, working), working, crs);
  const shapes: Shape[] = clip
    ? readShapes(project, clip).filter((shape) => shape !== null)
    : Array.from(x, (_, k) => [[Float64Array.of(x[k], y[k])]]);
  if (clip) await moveShapes(shapes, (vertices) => reproject(vertices, clip.crs!, crs));
  if (crs.kind === "geographic")
    await moveShapes(shapes, async (vertices) => ({
      ...vertices,
      x: acrossAntimeridian(vertices.x),
    }));
  const grid = gridOver(boundingBox(shapes.flat(2)), cell, crs);
  const wanted =
    clip?.kind === "polygons" ? cellsInside(grid, shapes) : upTo(grid.columns * grid.rows);
  if (wanted.length === 0)
    throw new InputError(
      `No cell of size ${cell} has its centre in "${clip!.name}". Choose a smaller size, or give it a unit, as in 5km.`,
    );
  return onGrid(grid, crs, wanted);
}

function gridOver([west, south, east, north]: Box, cell: number | string, crs: Crs): Grid {
  const [, amount, unit] = /^([\d.e+-]+?)\s*(m|km)?$/.exec(String(cell).trim()) ?? [];
  if (!(Number(amount) > 0))
    throw new InputError(
      `The cell size "${cell}" must be a number above zero, such as 0.05, 500m or 10km.`,
    );
  const isGeographic = crs.kind === "geographic";
  const kmPerUnit = isGeographic ? KM_PER_DEGREE : crs.unit / 1000;
  const cellHeight = unit ? Number(amount) / (unit === "m" ? 1000 : 1) / kmPerUnit : Number(amount);
  const cellWidth =
    unit && isGeographic ? cellHeight / Math.cos(((south + north) * Math.PI) / 360) : cellHeight;
  // Edges fall on multiples of the size, so that grids of one size line up.
  const [left, right] = [Math.floor(west / cellWidth + 1e-9), Math.ceil(east / cellWidth - 1e-9)];
  const [bottom, top] = [
    Math.floor(south / cellHeight + 1e-9),
    Math.ceil(north / cellHeight - 1e-9),
  ];
  const columns = Math.max(1, right - left);
  const rows = Math.max(1, top - bottom);
  if (isGeographic && cellHeight * crs.unit > 90)
    throw new InputError(
      `The data are in longitude and latitude, so cells of ${cell} would be ${rounded(cellHeight * crs.unit)} degrees high. Choose a smaller size, or give it a unit, as in 500m or 5km.`,
    );
  if (columns * rows > MOST_GRID_CELLS) {
    throw new InputError(
      `Cells of ${cell} (${rounded(cellHeight * kmPerUnit)} km) make a grid of ${counted(columns * rows, "cell")}, over the limit of ${MOST_GRID_CELLS.toLocaleString("en-US")}. Choose a larger size, or give it a unit, as in 5km.`,
    );
  }
  return { west: left * cellWidth, north: top * cellHeight, cellWidth, cellHeight, columns, rows };
}

/** The cells whose centres lie in any of the polygons. */
function cellsInside(grid: Grid, shapes: Shape[]): Int32Array {
  const inside = new Uint8Array(grid.columns * grid.rows);
  const rowAt = (y: number): number => Math.ceil((grid.north - y) / grid.cellHeight - 0.5);
  const columnAt = (x: number): number => Math.ceil((x - grid.west) / grid.cellWidth - 0.5);
  for (const polygon of shapes.flat()) {
    const [, south, , north] = boundingBox(polygon);
    for (let row = rowAt(north); row < rowAt(south); row++) {
      const edges = crossings([polygon], grid.north - (row + 0.5) * grid.cellHeight).sort(
        (a, b) => a - b,
      );
      for (let k = 0; k < edges.length; k += 2)
        inside.fill(
          1,
          row * grid.columns + columnAt(edges[k]),
          row * grid.columns + columnAt(edges[k + 1]),
        );
    }
  }
  return upTo(inside.length).filter((cell) => inside[cell]);
}
