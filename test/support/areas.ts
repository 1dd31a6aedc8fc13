// Made-up polygons for tests.
import { centroid } from "../../core/spatial/polygon.ts";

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
