/** The radius of the sphere on which distances are measured. */
export const EARTH_RADIUS_KM = 6371;
const RADIANS_PER_DEGREE = Math.PI / 180;

/** Positions: longitude and latitude in degrees on the sphere, kilometres on the plane. */
export interface Sites {
  surface: "sphere" | "plane";
  x: Float64Array;
  y: Float64Array;
}

/** A ring is x₀, y₀, x₁, y₁, …, closed. A polygon's first ring is its outline; the rest are holes. */
export type Ring = Float64Array;
export type MultiPolygon = Ring[][];

export function selectSites(sites: Sites, indices: ArrayLike<number>): Sites {
  return {
    surface: sites.surface,
    x: Float64Array.from(indices, (i) => sites.x[i]),
    y: Float64Array.from(indices, (i) => sites.y[i]),
  };
}

/** Three coordinates a site, in km, whose straight-line distances order as the true ones do. */
export function cartesian({ surface, x, y }: Sites): Float64Array {
  const out = new Float64Array(3 * x.length);
  for (let i = 0; i < x.length; i++) {
    if (surface === "plane") {
      out[3 * i] = x[i];
      out[3 * i + 1] = y[i];
    } else {
      const ring = EARTH_RADIUS_KM * Math.cos(y[i] * RADIANS_PER_DEGREE);
      out[3 * i] = ring * Math.cos(x[i] * RADIANS_PER_DEGREE);
      out[3 * i + 1] = ring * Math.sin(x[i] * RADIANS_PER_DEGREE);
      out[3 * i + 2] = EARTH_RADIUS_KM * Math.sin(y[i] * RADIANS_PER_DEGREE);
    }
  }
  return out;
}

/** Great-circle or planar distances in km: from × to, row-major. */
export function distancesKm(from: Sites, to: Sites = from): Float64Array {
  const a = cartesian(from);
  const b = cartesian(to);
  const diameter = 2 * EARTH_RADIUS_KM;
  const out = new Float64Array(from.x.length * to.x.length);
  for (let i = 0, at = 0; i < a.length; i += 3) {
    for (let j = 0; j < b.length; j += 3) {
      const chord = Math.sqrt(
        (a[i] - b[j]) ** 2 + (a[i + 1] - b[j + 1]) ** 2 + (a[i + 2] - b[j + 2]) ** 2,
      );
      out[at++] =
        from.surface === "plane" ? chord : diameter * Math.asin(Math.min(1, chord / diameter));
    }
  }
  return out;
}
