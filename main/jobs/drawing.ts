// Geometry for the map, in its coordinates. It is sent once; colours follow separately.
import type { AngleConvention } from "../../core/circular/convention.ts";
import type { Times } from "../../core/plugin/data.ts";
import type { Output } from "../../core/plugin/outputs.ts";
import { type Box, acrossAntimeridian, boundingBox } from "../../core/spatial/polygon.ts";
import type { Crs } from "../crs/crs.ts";
import { toDisplay } from "../crs/display.ts";
import { type Coordinates, fromSites, moveShapes } from "../crs/reproject.ts";
import type { Input } from "../data/input.ts";
import { labelsIn, namingField, openTable, positionsOf } from "../data/table.ts";
import { toGeoJson } from "../formats/write-features.ts";
import type { GeometryType, Shape } from "../project/geometry-blob.ts";
import { readShapes } from "../project/layers.ts";
import { Project } from "../project/project.ts";
import { getFinishedRun, loadPart } from "../project/runs.ts";
import { findMappable } from "../results/mappable.ts";
import { shapesOf } from "../results/rows.ts";
import { type Image, drawGrid } from "./raster-image.ts";

export type Drawing = {
  box: Box;
  /** False for a local plane, which gets no base map. */
  onEarth: boolean;
  /** Where each site's arrow stands. For a raster, `sites` picks a sparse lattice of cells. */
  anchors: Coordinates & { sites?: Int32Array };
} & (
  | { type: "features"; /** Feature ids are site numbers. */ geoJson: Uint8Array; names: string[] }
  | Image
);

/** With `view`, a large raster is drawn for that part of the map, in as much detail as will show. */
export async function draw({
  path,
  name,
  view,
}: {
  path: string;
  name: string;
  view?: Box;
}): Promise<Drawing | null> {
  using project = Project.open(path);
  const { layer, place } = findMappable(project, name);
  if (place?.type === "grid") return drawGrid(place.grid, place.crs, view);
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

async function inOnePiece(points: Coordinates, crs: Crs): Promise<Coordinates> {
  const { x, y } = await toDisplay(points, crs);
  return { x: acrossAntimeridian(x), y };
}

export async function drawShapes(
  shapes: (Shape | null)[],
  type: GeometryType,
  crs: Crs,
  names: string[],
): Promise<Drawing> {
  await moveShapes(shapes, (vertices) => inOnePiece(vertices, crs));
  const features = shapes.flatMap((shape, id) =>
    shape ? [{ type: "Feature", id, properties: {}, geometry: toGeoJson(shape, type) }] : [],
  );
  const text = JSON.stringify({ type: "FeatureCollection", features });
  const anchors = positionsOf(
    { kind: type === "MULTIPOLYGON" ? "polygons" : "points", crs: null },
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
      inOnePiece(fromSites(points, working!), working!);
    output.sites = { surface: "sphere", ...(await move(output.sites)) };
    if (output.shapes) await moveShapes(output.shapes, move);
  }
  return { outputs, times: data.times, angles: data.angles };
}
