// Geometry for the map, in its coordinates. It is sent once; colours follow separately.
import type { AngleConvention } from "../../core/circular/convention.ts";
import type { Times } from "../../core/plugin/data.ts";
import type { Output } from "../../core/plugin/outputs.ts";
import { type Grid, cellAt, gridBox } from "../../core/spatial/grid.ts";
import { type Box, boundingBox } from "../../core/spatial/polygon.ts";
import type { Crs } from "../crs/crs.ts";
import { fromDisplay, latitudeAt, mercatorY, toDisplay } from "../crs/display.ts";
import { type Coordinates, fromSites, moveShapes } from "../crs/reproject.ts";
import type { Input } from "../data/input.ts";
import { cellCentres, labelsIn, namingField, openTable, positionsOf } from "../data/table.ts";
import { toGeoJson } from "../formats/write-features.ts";
import type { GeometryType, Shape } from "../project/geometry-blob.ts";
import { readShapes } from "../project/layers.ts";
import { Project } from "../project/project.ts";
import { getFinishedRun, loadPart } from "../project/runs.ts";
import { findMappable } from "../results/mappable.ts";
import { shapesOf } from "../results/rows.ts";

export type Drawing = {
  box: Box;
  /** False for a local plane, which gets no base map. */
  onEarth: boolean;
  /** Where each site's arrow stands. For a raster, `sites` picks a sparse lattice of cells. */
  anchors: Coordinates & { sites?: Int32Array };
} & (
  | { type: "features"; /** Feature ids are site numbers. */ geoJson: Uint8Array; names: string[] }
  | {
      type: "image";
      width: number;
      height: number;
      /** The cell under each pixel, or −1. */ cells: Int32Array;
    }
);

const IMAGE_PIXELS = 900;
const ARROWS_ACROSS = 28;
const MERCATOR_LIMIT = 85;

export async function draw({
  path,
  name,
}: {
  path: string;
  name: string;
}): Promise<Drawing | null> {
  using project = Project.open(path);
  const { layer, place } = findMappable(project, name);
  if (place?.type === "grid") return drawGrid(place.grid, place.crs);
  if (place && place.type !== "nowhere") {
    const { geometry, shapes } = shapesOf(project, place);
    return drawShapes(shapes, geometry!.type, place.crs, place.names);
  }
  if (place || !layer?.crs) return null;
  const naming = namingField(layer);
  const type =
    layer.kind === "polygons"
      ? "MULTIPOLYGON"
      : layer.kind === "lines"
        ? "MULTILINESTRING"
        : "MULTIPOINT";
  return drawShapes(
    readShapes(project, layer),
    type,
    layer.crs,
    naming ? labelsIn(openTable(project, layer), naming) : [],
  );
}

async function drawShapes(
  shapes: (Shape | null)[],
  type: GeometryType,
  crs: Crs,
  names: string[],
): Promise<Drawing> {
  await moveShapes(shapes, (vertices) => toDisplay(vertices, crs));
  const features = shapes.flatMap((shape, id) =>
    shape ? [{ type: "Feature", id, properties: {}, geometry: toGeoJson(shape, type) }] : [],
  );
  const text = JSON.stringify({ type: "FeatureCollection", features });
  const anchors = positionsOf(
    { kind: type === "MULTIPOLYGON" ? "polygons" : "points" },
    shapes.map((shape) => shape ?? [[Float64Array.of(NaN, NaN)]]),
  );
  const box = boundingBox(shapes.flatMap((shape) => shape?.flat() ?? []));
  return {
    type: "features",
    box,
    onEarth: crs.kind !== "local",
    anchors,
    geoJson: new TextEncoder().encode(text),
    names,
  };
}

function lattice(
  [west, south, east, north]: Box,
  across: number,
  down: number,
  inset: number,
): Coordinates {
  const along = (k: number, count: number): number => (k + inset) / (count - 1 + 2 * inset);
  return {
    x: Float64Array.from(
      { length: across * down },
      (_, k) => west + (east - west) * along(k % across, across),
    ),
    y: Float64Array.from(
      { length: across * down },
      (_, k) => north - (north - south) * along(Math.floor(k / across), down),
    ),
  };
}

async function drawGrid(grid: Grid, crs: Crs): Promise<Drawing> {
  const outline = await toDisplay(lattice(gridBox(grid), 21, 21, 0), crs);
  const [west, bottom, east, top] = boundingBox(
    Array.from(outline.x, (x, k) => Float64Array.of(x, outline.y[k])),
  );
  const [south, north] = [Math.max(bottom, -MERCATOR_LIMIT), Math.min(top, MERCATOR_LIMIT)];
  const aspect = (mercatorY(north) - mercatorY(south)) / (((east - west) * Math.PI) / 180);
  const [width, height] = [Math.min(1, 1 / aspect), Math.min(1, aspect)].map((side) =>
    Math.ceil(IMAGE_PIXELS * side),
  );
  const pixels = lattice([west, mercatorY(south), east, mercatorY(north)], width, height, 0.5);
  const { x, y } = await fromDisplay({ x: pixels.x, y: pixels.y.map(latitudeAt) }, crs);
  const cells = Int32Array.from(x, (_, k) => cellAt(grid, x[k], y[k], crs.kind === "geographic"));

  const stride = Math.ceil(Math.max(grid.columns, grid.rows) / ARROWS_ACROSS);
  const spaced = (count: number): number[] =>
    Array.from(
      { length: Math.ceil((count - (stride >> 1)) / stride) },
      (_, k) => k * stride + (stride >> 1),
    );
  const sites = Int32Array.from(
    spaced(grid.rows).flatMap((row) =>
      spaced(grid.columns).map((column) => row * grid.columns + column),
    ),
  );
  const anchors = { ...(await toDisplay(cellCentres(grid, sites), crs)), sites };
  return {
    type: "image",
    box: [west, south, east, north],
    onEarth: crs.kind !== "local",
    anchors,
    width,
    height,
    cells,
  };
}

export interface RunOutputs {
  /** With the sites of map outputs in the map's coordinates. */
  outputs: Output[];
  times: Times;
  angles?: AngleConvention;
}

export async function drawOutputs({
  path,
  name,
}: {
  path: string;
  name: string;
}): Promise<RunOutputs> {
  using project = Project.open(path);
  const run = getFinishedRun(project, name);
  const { data, working } = loadPart<Input>(project, run, "input")!;
  const outputs = loadPart<Output[]>(project, run, "outputs")!;
  for (const output of outputs) {
    if (output.type !== "map") continue;
    const move = (points: Coordinates): Promise<Coordinates> =>
      toDisplay(fromSites(points, working!), working!);
    output.sites = { surface: "sphere", ...(await move(output.sites)) };
    if (output.shapes) await moveShapes(output.shapes, move);
  }
  return { outputs, times: data.times, angles: data.angles };
}
