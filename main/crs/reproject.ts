import { InputError } from "../../core/errors.ts";
import type { MultiPolygon, Sites } from "../../core/spatial/sites.ts";
import { type Crs, WGS84, spatialReference } from "./crs.ts";
import { call, loadGdal } from "./gdal.ts";

export interface Coordinates {
  x: Float64Array;
  y: Float64Array;
}

/** New arrays, with any datum shift applied. A position that cannot be transformed is NaN. */
export async function reproject({ x, y }: Coordinates, from: Crs, to: Crs): Promise<Coordinates> {
  if (from.wkt === to.wkt) return { x: x.slice(), y: y.slice() };
  const areLocal = from.kind === "local" && to.kind === "local";
  if (areLocal && [from, to].some(({ wkt }) => wkt.startsWith("LOCAL_CS"))) {
    const convert = (value: number): number => (value * from.unit) / to.unit;
    return { x: x.map(convert), y: y.map(convert) };
  }
  if (!areLocal && (from.kind === "local" || to.kind === "local")) {
    throw new InputError(
      `A layer in ${from.id} cannot be placed in ${to.id}: a local plane has no place on Earth. Import both in the same kind of system.`,
    );
  }
  const gdal = await loadGdal();
  const handles = [from, to].map((crs) => spatialReference(gdal, crs.wkt));
  const transformation = call(gdal, "OCTNewCoordinateTransformation", ...handles);
  for (const handle of handles) call(gdal, "OSRDestroySpatialReference", handle);
  if (!transformation)
    throw new InputError(`There is no known transformation from ${from.id} to ${to.id}.`);
  const count = x.length;
  const pointer = gdal._malloc(16 * count + 8) >>> 0;
  gdal.HEAPF64.set(x, pointer / 8);
  gdal.HEAPF64.set(y, pointer / 8 + count);
  call(gdal, "OCTTransform", transformation, count, pointer, pointer + 8 * count, 0);
  const both = gdal.HEAPF64.subarray(pointer / 8, pointer / 8 + 2 * count).map((value) =>
    Number.isFinite(value) ? value : NaN,
  );
  gdal._free(pointer);
  call(gdal, "OCTDestroyCoordinateTransformation", transformation);
  return { x: both.slice(0, count), y: both.slice(count) };
}

/** Applies a change of coordinates to every vertex, in place and in one call. */
export async function moveShapes(
  shapes: (MultiPolygon | null)[],
  move: (vertices: Coordinates) => Promise<Coordinates>,
): Promise<void> {
  const rings = shapes.flatMap((shape) => shape?.flat() ?? []);
  const count = rings.reduce((sum, ring) => sum + ring.length / 2, 0);
  const before = { x: new Float64Array(count), y: new Float64Array(count) };
  let at = 0;
  for (const ring of rings) {
    for (let k = 0; k < ring.length; k += 2, at++) {
      before.x[at] = ring[k];
      before.y[at] = ring[k + 1];
    }
  }
  const after = await move(before);
  at = 0;
  for (const ring of rings) {
    for (let k = 0; k < ring.length; k += 2, at++) {
      ring[k] = after.x[at];
      ring[k + 1] = after.y[at];
    }
  }
}

/** Projections of the whole world, in which map distance is far from true distance. */
const DISTORTING =
  /PROJECTION\["(Mercator|Popular|Equirect|Equidistant_Cyl|Plate|Cylindrical|Miller|Sinusoidal|Mollweide|Robinson|Eckert|Geostationary|custom)/i;

/** The system in which a layer's distances are measured: its own, if that is fit for it. */
export function workingCrs(crs: Crs): Crs {
  const unfit = crs.kind === "geographic" ? crs.unit !== 1 : DISTORTING.test(crs.wkt);
  return unfit ? WGS84 : crs;
}

/** What a model sees for one unit of a working system: a degree, or its length in km. */
function siteScale(crs: Crs): number {
  return crs.kind === "geographic" ? 1 : crs.unit / 1000;
}

export async function toSites(points: Coordinates, from: Crs, working: Crs): Promise<Sites> {
  const { x, y } = await reproject(points, from, working);
  const scale = (value: number): number => value * siteScale(working);
  return {
    surface: working.kind === "geographic" ? "sphere" : "plane",
    x: x.map(scale),
    y: y.map(scale),
  };
}

export function fromSites({ x, y }: Coordinates, working: Crs): Coordinates {
  const scale = (value: number): number => value / siteScale(working);
  return { x: x.map(scale), y: y.map(scale) };
}
