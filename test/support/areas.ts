// Polygons for tests: made-up grids, and the reference shapefiles in their own coordinates.
import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { parseDbf, parseShp } from "shpjs";
import { centroid } from "../../core/spatial/polygon.ts";
import { sharedPath } from "./shared.ts";

export function rectangle(west, south, east, north) {
  return [[Float64Array.of(west, south, east, south, east, north, west, north, west, south)]];
}

/** Unit squares, row after row. */
export function squares(columns, rows) {
  return Array.from({ length: columns * rows }, (_, i) => {
    const [x, y] = [i % columns, Math.floor(i / columns)];
    return rectangle(x, y, x + 1, y + 1);
  });
}

/** The `shapes` and `sites` of a Dataset. */
export function geometry(shapes, surface = "plane") {
  const centres = shapes.map(centroid);
  const [x, y] = [0, 1].map((axis) => Float64Array.from(centres, (centre) => centre[axis]));
  return { shapes, sites: { surface, x, y } };
}

/** The features of a zipped shapefile: their fields, and `shape`. */
export function sharedAreas(file) {
  const files = Object.entries(unzipSync(readFileSync(sharedPath(file))));
  const part = (ending) => files.find(([name]) => name.endsWith(ending))[1];
  const rows = parseDbf(part(".dbf"));
  return parseShp(part(".shp")).map(({ type, coordinates }, i) => ({
    ...rows[i],
    shape: (type === "Polygon" ? [coordinates] : coordinates).map((polygon) =>
      polygon.map((ring) => Float64Array.from(ring.flat())),
    ),
  }));
}
