import type { MultiPolygon, Ring } from "./sites.ts";

/** West, south, east, north. */
export type Box = [number, number, number, number];

export function boundingBox(rings: Iterable<Ring>): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const ring of rings) {
    for (let k = 0; k < ring.length; k += 2) {
      if (ring[k] < box[0]) box[0] = ring[k];
      if (ring[k + 1] < box[1]) box[1] = ring[k + 1];
      if (ring[k] > box[2]) box[2] = ring[k];
      if (ring[k + 1] > box[3]) box[3] = ring[k + 1];
    }
  }
  return box;
}

/** The centre of area, in the plane of the coordinates. */
export function centroid(shape: MultiPolygon): [number, number] {
  const [originX, originY] = shape[0][0];
  let area = 0;
  let x = 0;
  let y = 0;
  for (const polygon of shape) {
    for (const [index, ring] of polygon.entries()) {
      let ringArea = 0;
      let ringX = 0;
      let ringY = 0;
      for (let k = 2; k < ring.length; k += 2) {
        const x0 = ring[k - 2] - originX;
        const y0 = ring[k - 1] - originY;
        const x1 = ring[k] - originX;
        const y1 = ring[k + 1] - originY;
        const cross = x0 * y1 - x1 * y0;
        ringArea += cross;
        ringX += (x0 + x1) * cross;
        ringY += (y0 + y1) * cross;
      }
      const sign = Math.sign(ringArea) * (index === 0 ? 1 : -1);
      area += sign * ringArea;
      x += sign * ringX;
      y += sign * ringY;
    }
  }
  return area > 0 ? [originX + x / (3 * area), originY + y / (3 * area)] : [originX, originY];
}

/** Where the line at height y crosses the shape's edges. Sorted, pairs of them bound the inside. */
export function crossings(shape: MultiPolygon, y: number): number[] {
  const found: number[] = [];
  for (const polygon of shape) {
    for (const ring of polygon) {
      for (let k = 2; k < ring.length; k += 2) {
        if (ring[k - 1] > y === ring[k + 1] > y) continue;
        const share = (y - ring[k - 1]) / (ring[k + 1] - ring[k - 1]);
        found.push(ring[k - 2] + share * (ring[k] - ring[k - 2]));
      }
    }
  }
  return found;
}

export function contains(shape: MultiPolygon, x: number, y: number): boolean {
  return crossings(shape, y).filter((crossing) => crossing > x).length % 2 === 1;
}

export function closed(ring: Ring): Ring {
  return ring[0] === ring.at(-2) && ring[1] === ring.at(-1)
    ? ring
    : Float64Array.from([...ring, ring[0], ring[1]]);
}

/**
 * For longitudes that cluster round 180°, adds 360° to the western ones, so that they are one piece
 * with a sensible extent and centre. Other longitudes are returned as they are.
 */
export function acrossAntimeridian(longitudes: Float64Array): Float64Array {
  const span = (values: Float64Array): number =>
    values.reduce((a, b) => (b > a ? b : a), -Infinity) -
    values.reduce((a, b) => (b < a ? b : a), Infinity);
  const width = span(longitudes);
  if (!(width > 180)) return longitudes;
  const shifted = longitudes.map((longitude) => (longitude < 0 ? longitude + 360 : longitude));
  return span(shifted) < 0.75 * width ? shifted : longitudes;
}

/** The centroid in longitude and latitude, of a shape that may have parts on both sides of 180°. */
export function centroidOnGlobe(shape: MultiPolygon): [number, number] {
  const middles = Float64Array.from(
    shape,
    ([outline]) => (boundingBox([outline])[0] + boundingBox([outline])[2]) / 2,
  );
  const moved = acrossAntimeridian(middles);
  if (moved === middles) return centroid(shape);
  const [x, y] = centroid(
    shape.map((polygon, part) =>
      polygon.map((ring) =>
        ring.map((value, k) => (k % 2 === 0 ? value + moved[part] - middles[part] : value)),
      ),
    ),
  );
  return [x > 180 ? x - 360 : x, y];
}

/** Positive when the ring runs counterclockwise. */
export function signedArea(ring: Ring): number {
  let twice = 0;
  for (let k = 2; k < ring.length; k += 2)
    twice += (ring[k - 2] - ring[k]) * (ring[k - 1] + ring[k + 1] - 2 * ring[1]);
  return twice / 2;
}
