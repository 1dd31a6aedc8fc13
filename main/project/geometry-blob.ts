// GeoPackage geometry: a short header, then well-known binary.
import { bytesOf } from "../../core/codec.ts";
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

export function encodeGeometry(shape: Shape, type: GeometryType, srsId: number): Buffer {
  const rings = shape.flat();
  const room = 49 + 9 * shape.length + rings.reduce((sum, ring) => sum + 4 + ring.byteLength, 0);
  const blob = Buffer.allocUnsafe(room);
  const hasEnvelope = type !== "POINT";
  blob.set([0x47, 0x50, 0, hasEnvelope ? 3 : 1]);
  let at = blob.writeInt32LE(srsId, 4);
  const begin = (code: number): void =>
    void (at = blob.writeUInt32LE(code, blob.writeUInt8(1, at)));
  const count = (value: number): void => void (at = blob.writeUInt32LE(value, at));
  if (hasEnvelope) {
    const [west, south, east, north] = boundingBox(rings);
    for (const edge of [west, east, south, north]) at = blob.writeDoubleLE(edge, at);
    begin(GEOMETRY_CODES[type]);
    count(shape.length);
  }
  const partCode = type === "POINT" ? POINT : GEOMETRY_CODES[type] - 3;
  for (const part of shape) {
    begin(partCode);
    if (partCode === POLYGON) count(part.length);
    for (const ring of part) {
      if (partCode !== POINT) count(ring.length / 2);
      blob.set(bytesOf(ring), at);
      at += ring.byteLength;
    }
  }
  return blob.subarray(0, at);
}

/** Reads any simple geometry, as other programs may have edited the layer. Z and M are passed over. */
export function decodeGeometry(blob: Uint8Array): Shape | null {
  const view = new DataView(blob.buffer, blob.byteOffset, blob.byteLength);
  const envelopeBytes = [0, 32, 48, 48, 64][(blob[3] >> 1) & 7];
  const damaged = (): InputError =>
    new InputError("A geometry in the project is damaged. Import its layer again.");
  if (blob[0] !== 0x47 || blob[1] !== 0x50 || envelopeBytes === undefined) throw damaged();
  if (blob[3] & 0x10) return null;
  let at = 8 + envelopeBytes;
  const shape: Shape = [];

  const readPart = (nested: boolean): void => {
    const little = blob[at++] === 1;
    const integer = (): number => {
      if (at + 4 > blob.length) throw damaged();
      return view.getUint32((at += 4) - 4, little);
    };
    const code = integer();
    const stride = [16, 24, 24, 32][Math.floor(code / 1000)];
    const ring = (count: number): Ring => {
      if (!(at + count * stride <= blob.length)) throw damaged();
      const out = new Float64Array(2 * count);
      for (let k = 0; k < count; k++, at += stride) {
        out[2 * k] = view.getFloat64(at, little);
        out[2 * k + 1] = view.getFloat64(at + 8, little);
      }
      return out;
    };
    const kind = code % 1000;
    if (kind === POINT) shape.push([ring(1)]);
    else if (kind === LINE) shape.push([ring(integer())]);
    else if (kind === POLYGON) {
      const rings: Ring[] = [];
      for (let left = integer(); left > 0; left--) rings.push(ring(integer()));
      if (rings.length > 0) shape.push(rings);
    } else if (kind >= 4 && kind <= 6 && !nested) {
      for (let left = integer(); left > 0; left--) readPart(true);
    } else throw damaged();
  };
  readPart(false);
  return shape.length > 0 ? shape : null;
}
