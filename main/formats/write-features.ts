import type { Geometry } from "geojson";
import { InputError } from "../../core/errors.ts";
import { signedArea } from "../../core/spatial/polygon.ts";
import type { Ring } from "../../core/spatial/sites.ts";
import { WGS84 } from "../crs/crs.ts";
import { moveShapes, reproject } from "../crs/reproject.ts";
import type { GeometryType, Shape } from "../project/geometry-blob.ts";
import type { FeatureSource, Value } from "../project/layers.ts";

function csvLine(values: Value[]): string {
  const cells = values.map((value) =>
    typeof value === "string" && /[",\r\n]/.test(value)
      ? `"${value.replaceAll('"', '""')}"`
      : (value ?? ""),
  );
  return `${cells.join(",")}\n`;
}

/** With `withPoints`, each point's coordinates follow its fields. */
export async function* csvText(source: FeatureSource, withPoints: boolean): AsyncGenerator<string> {
  const axes = source.geometry?.crs.kind === "geographic" ? ["lon", "lat"] : ["x", "y"];
  const names = source.fields.map((field) => field.name);
  const added =
    withPoints && source.geometry?.type === "POINT" && !axes.some((axis) => names.includes(axis))
      ? axes
      : [];
  yield csvLine([...names, ...added]);
  for await (const batch of source.batches()) {
    yield batch
      .map(({ values, shape }) =>
        csvLine([...values, ...added.map((_, axis) => shape?.[0][0][axis] ?? null)]),
      )
      .join("");
  }
}

function pairs(ring: Ring): number[][] {
  return Array.from({ length: ring.length / 2 }, (_, k) => [ring[2 * k], ring[2 * k + 1]]);
}

/** Outlines run counterclockwise and holes clockwise, as RFC 7946 asks. */
export function toGeoJson(shape: Shape, type: GeometryType): Geometry {
  if (type === "POINT") return { type: "Point", coordinates: [...shape[0][0]] };
  if (type === "MULTIPOINT")
    return { type: "MultiPoint", coordinates: shape.map(([point]) => [...point]) };
  if (type === "MULTILINESTRING")
    return { type: "MultiLineString", coordinates: shape.map(([line]) => pairs(line)) };
  const wound = (ring: Ring, index: number): number[][] =>
    signedArea(ring) > 0 === (index === 0) ? pairs(ring) : pairs(ring).reverse();
  return { type: "MultiPolygon", coordinates: shape.map((polygon) => polygon.map(wound)) };
}

export async function* geoJsonText(source: FeatureSource): AsyncGenerator<string> {
  const { fields, geometry } = source;
  if (geometry?.crs.kind === "local")
    throw new InputError(
      "GeoJSON is longitude and latitude, and this layer is on a local plane. Export it as .csv.",
    );
  let separator = "";
  yield '{"type":"FeatureCollection","features":[\n';
  for await (const batch of source.batches()) {
    const shapes = batch.map(({ shape }) =>
      shape ? shape.map((part) => part.map((ring) => ring.slice())) : null,
    );
    if (geometry) await moveShapes(shapes, (vertices) => reproject(vertices, geometry.crs, WGS84));
    for (const [row, { values }] of batch.entries()) {
      const properties = Object.fromEntries(
        fields.map((field, column) => [field.name, values[column]]),
      );
      const shape = shapes[row];
      yield (
        separator +
        JSON.stringify({
          type: "Feature",
          properties,
          geometry: shape && toGeoJson(shape, geometry!.type),
        })
      );
      separator = ",\n";
    }
  }
  yield "\n]}\n";
}
