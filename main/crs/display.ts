// The map is Web Mercator, and takes longitude and latitude.
import { type Crs, WGS84 } from "./crs.ts";
import { type Coordinates, reproject } from "./reproject.ts";

/** A local plane is laid flat on the map, small enough that any real extent fits. */
const PLANE_METRES_PER_RADIAN = 4 * 6378137;
const DEGREES = 180 / Math.PI;

export const mercatorY = (latitude: number): number => Math.asinh(Math.tan(latitude / DEGREES));
export const latitudeAt = (y: number): number => Math.atan(Math.sinh(y)) * DEGREES;

export async function toDisplay(points: Coordinates, crs: Crs): Promise<Coordinates> {
  if (crs.kind !== "local") return reproject(points, crs, WGS84);
  const scale = crs.unit / PLANE_METRES_PER_RADIAN;
  return {
    x: points.x.map((x) => x * scale * DEGREES),
    y: points.y.map((y) => latitudeAt(y * scale)),
  };
}

export async function fromDisplay(points: Coordinates, crs: Crs): Promise<Coordinates> {
  if (crs.kind !== "local") return reproject(points, WGS84, crs);
  const scale = PLANE_METRES_PER_RADIAN / crs.unit;
  return {
    x: points.x.map((x) => (x / DEGREES) * scale),
    y: points.y.map((y) => mercatorY(y) * scale),
  };
}
