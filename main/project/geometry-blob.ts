// GeoPackage geometry: a short header, then well-known binary.

import { InputError } from "../../core/errors.ts";
import { boundingBox } from "../../core/spatial/polygon.ts";
import type { MultiPolygon, Ring } from "../../core/spatial/sites.ts";

/** Parts, each a list of rings. A point or a line is a part with one "ring". */
export type Shape = MultiPolygon;

export const GEOMETRY_CODES = {
  POINT: 1,
  MULTIPOINT: 4,
  MULTILINESTRING: 5,
  MULTIPOLYGON: 6,
} as const;
export type GeometryType = keyof typeof GEOMETRY_CODES;

const POINT = 1;
const LINE = 2;
const POLYGON = 3;

const HEADER_BYTES = 8;

/** Well-known binary, after `gap` bytes that are left for a header. */
export function encodeWkb(shape: Shape, type: GeometryType, gap = 0): Buffer {
  const room =
    gap + 9 + 9 * shape.length + shape.flat().reduce((sum, ring) => sum + 4 + ring.byteLength, 0);
  const blob = Buffer.allocUnsafe(room);
  let at = gap;
  const begin = (code: number): void =>
    void (at = blob.writeUInt32LE(code, blob.writeUInt8(1, at)));
  const count = (value: number): void => void (at = blob.writeUInt32LE(value, at));
  if (type !== "POINT") {
    begin(GEOMETRY_CODES[type]);
    count(shape.length);
  }
  const partCode = type === "POINT" ? POINT : GEOMETRY_CODES[type] - 3;
  for (const part of shape) {
    begin(partCode);
    if (partCode === POLYGON) count(part.length);
    for (const ring of part) {
      if (partCode !== POINT) count(ring.length / 2);
      for (let k = 0; k < ring.length; k++) at = blob.writeDoubleLE(ring[k], at);
    }
  }
  return blob.subarray(0, at);
}

export function encodeGeometry(shape: Shape, type: GeometryType, srsId: number): Buffer {
  const hasEnvelope = type !== "POINT";
  const blob = encodeWkb(shape, type, HEADER_BYTES + (hasEnvelope ? 32 : 0));
  // "GP", version 0, and flags for little-endian numbers and for the envelope.
  blob.writeUInt32BE(0x47500000 + (hasEnvelope ? 3 : 1));
  blob.writeInt32LE(srsId, 4);
  if (hasEnvelope) {
    const [west, south, east, north] = boundingBox(shape.flat());
    [west, east, south, north].forEach((edge, k) => blob.writeDoubleLE(edge, HEADER_BYTES + 8 * k));
  }
  return blob;
}

/** A geometry's parts, by kind: a collection may have all three. */
export type Parts = Record<"points" | "lines" | "polygons", Shape>;

const damaged = (): InputError =>
  new InputError(
    "A geometry is damaged, or of a kind that Moraine does not read. Export its layer again.",
  );
const DEEPEST_NESTING = 8;

/** Reads any simple geometry. Z and M are passed over, and so are empty parts. */
export function decodeParts(wkb: Uint8Array): Parts {
  const view = new DataView(wkb.buffer, wkb.byteOffset, wkb.byteLength);
  const parts: Parts = { points: [], lines: [], polygons: [] };
  let at = 0;
  const readPart = (depth: number): void => {
    const little = wkb[at++] === 1;
    const integer = (): number => {
      if (at + 4 > wkb.length) throw damaged();
      return view.getUint32((at += 4) - 4, little);
    };
    const code = integer();
    const stride = [16, 24, 24, 32][Math.floor(code / 1000)];
    const ring = (count: number): Ring => {
      if (!(at + count * stride <= wkb.length)) throw damaged();
      const out = new Float64Array(2 * count);
      for (let k = 0; k < count; k++, at += stride) {
        out[2 * k] = view.getFloat64(at, little);
        out[2 * k + 1] = view.getFloat64(at + 8, little);
      }
      return out;
    };
    const add = (to: Shape, rings: Ring[]): void =>
      void (rings[0]?.length > 0 && !Number.isNaN(rings[0][0]) && to.push(rings));
    const kind = code % 1000;
    if (kind === POINT) add(parts.points, [ring(1)]);
    else if (kind === LINE) add(parts.lines, [ring(integer())]);
    else if (kind === POLYGON) {
      const rings: Ring[] = [];
      for (let left = integer(); left > 0; left--) rings.push(ring(integer()));
      add(parts.polygons, rings);
    } else if (kind >= 4 && kind <= 7 && depth < DEEPEST_NESTING) {
      for (let left = integer(); left > 0; left--) readPart(depth + 1);
    } else throw damaged();
  };
  readPart(0);
  return parts;
}

/** Null for an empty geometry. */
export function decodeGeometryParts(blob: Uint8Array): Parts | null {
  const envelopeBytes = [0, 32, 48, 48, 64][(blob[3] >> 1) & 7];
  if (blob[0] !== 0x47 || blob[1] !== 0x50 || envelopeBytes === undefined) throw damaged();
  const parts = decodeParts(blob.subarray(HEADER_BYTES + envelopeBytes));
  return parts.points.length + parts.lines.length + parts.polygons.length > 0 ? parts : null;
}

/** For a layer of the project, which has one kind of geometry. */
export function decodeGeometry(blob: Uint8Array): Shape | null {
  const parts = decodeGeometryParts(blob);
  return parts && [parts.polygons, parts.lines, parts.points].find((kind) => kind.length > 0)!;
}
