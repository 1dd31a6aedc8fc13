// The geometry half of a shapefile (Esri 1998). Z and M follow x and y in a record, and are not read.
import { InputError } from "../../../core/errors.ts";
import { closed, contains, signedArea } from "../../../core/spatial/polygon.ts";
import type { Ring } from "../../../core/spatial/sites.ts";
import type { GeometryType, Shape } from "../../project/geometry-blob.ts";

/** By the last digit of the shape type; the tens say whether there is a Z or an M. */
const TYPES: Record<number, GeometryType> = {
  1: "POINT",
  3: "MULTILINESTRING",
  5: "MULTIPOLYGON",
  8: "MULTIPOINT",
};
const HEADER_BYTES = 100;

/** The index, where there is one, says where each record is: an edited file can hold dead ones. */
export function readShp(
  file: string,
  shp: Buffer,
  index?: Buffer,
): { type: GeometryType; shapes: (Shape | null)[] } {
  if (shp.length < HEADER_BYTES || shp.readInt32BE(0) !== 9994)
    throw new InputError(`"${file}" is not a shapefile. Export it again from its source.`);
  const end = 2 * shp.readUInt32BE(24);
  const damaged = (what: string): InputError =>
    new InputError(`"${file}" is ${what}. Get a complete copy of it.`);
  if (end > shp.length) throw damaged(`cut short: it has ${shp.length} of its ${end} bytes`);
  const code = shp.readInt32LE(32);
  const type = code < 30 ? TYPES[code % 10] : undefined;
  if (!type)
    throw new InputError(
      `"${file}" holds shapes of type ${code}. Convert it to points, lines or polygons.`,
    );

  const shapes: (Shape | null)[] = [];
  try {
    for (
      let at = HEADER_BYTES;
      index ? HEADER_BYTES + 8 * shapes.length < index.length : at < end;
    ) {
      if (index) at = 2 * index.readUInt32BE(HEADER_BYTES + 8 * shapes.length);
      const next = at + 8 + 2 * shp.readUInt32BE(at + 4);
      shapes.push(readRecord(shp.subarray(at + 8, next), type));
      at = next;
    }
  } catch (error) {
    throw error instanceof RangeError ? damaged(`damaged at shape ${shapes.length + 1}`) : error;
  }
  return { type, shapes };
}

function readRecord(record: Buffer, type: GeometryType): Shape | null {
  const points = (at: number, count: number): Ring => {
    if (count < 0 || at + 16 * count > record.length) throw new RangeError("past the record's end");
    const ring = new Float64Array(new Uint8Array(record.subarray(at, at + 16 * count)).buffer);
    if (!ring.every(Number.isFinite)) throw new RangeError("not a coordinate");
    return ring;
  };
  if (record.readInt32LE(0) === 0) return null;
  if (type === "POINT") return [[points(4, 1)]];
  const parts = record.readUInt32LE(36);
  const rings: Ring[] = [];
  for (let part = 0; part < parts; part++) {
    if (type === "MULTIPOINT") {
      rings.push(points(40 + 16 * part, 1));
      continue;
    }
    const first = record.readUInt32LE(44 + 4 * part);
    const last = record.readUInt32LE(part + 1 < parts ? 48 + 4 * part : 40);
    if (last !== first) rings.push(points(44 + 4 * parts + 16 * first, last - first));
  }
  if (rings.length === 0) return null;
  return type === "MULTIPOLYGON" ? nestRings(rings.map(closed)) : rings.map((ring) => [ring]);
}

/** Outlines run clockwise and holes counterclockwise. A "hole" in nothing is a misdrawn outline. */
function nestRings(rings: Ring[]): Shape {
  const area = new Map(rings.map((ring) => [ring, signedArea(ring)]));
  const polygons = rings.filter((ring) => area.get(ring)! <= 0).map((ring) => [ring]);
  const holes = rings
    .filter((ring) => area.get(ring)! > 0)
    .sort((a, b) => area.get(b)! - area.get(a)!);
  const size = ([outline]: Ring[]): number => Math.abs(area.get(outline)!);
  for (const hole of holes) {
    // A hole may touch its outline at a vertex, so test the middle of an edge.
    const x = (hole[0] + hole[2]) / 2;
    const y = (hole[1] + hole[3]) / 2;
    const around = polygons.filter(
      (polygon) => size(polygon) > area.get(hole)! && contains([[polygon[0]]], x, y),
    );
    if (around.length === 0) polygons.push([hole]);
    else around.reduce((best, polygon) => (size(polygon) < size(best) ? polygon : best)).push(hole);
  }
  return polygons;
}
