// The direction of a bivariate normal vector, and its length given that direction.
import type { Rng } from "../random/rng.ts";
import { LOG_TWO_PI, normalCdf, normalDensity } from "../stats/special.ts";

/** log(1 + D Φ(D) / φ(D)), which is log ∫₀^∞ x exp(−x²/2 + D x) dx. */
export function logRadialMass(d: number): number {
  if (d > -2.5) return 0.5 * (d * d + LOG_TWO_PI) + Math.log(normalDensity(d) + d * normalCdf(d));
  // The two terms cancel, so take the difference inside the continued fraction of Mills' ratio.
  let tail = -d;
  for (let k = Math.ceil(12 + 450 / (d * d)); k > 1; k--) tail = k / tail - d;
  return -Math.log1p(-d * tail);
}

/** `covariance` is 2 × 2, row-major. Wang and Gelfand (2013). */
export function projectedNormalLogDensity(
  angle: number,
  mean: ArrayLike<number>,
  covariance: ArrayLike<number>,
): number {
  const [xx, xy, yy] = [covariance[0], covariance[1], covariance[3]];
  const determinant = xx * yy - xy * xy;
  const inner = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
    (yy * a[0] * b[0] - xy * (a[0] * b[1] + a[1] * b[0]) + xx * a[1] * b[1]) / determinant;
  const unit = [Math.cos(angle), Math.sin(angle)];
  const precision = inner(unit, unit);
  const mass = logRadialMass(inner(unit, mean) / Math.sqrt(precision));
  return mass - inner(mean, mean) / 2 - LOG_TWO_PI - Math.log(precision * Math.sqrt(determinant));
}

/** An exact draw from the density ∝ r exp(−precision · r²/2 + linear · r) on r > 0, by rejection. */
export function drawRadius(precision: number, linear: number, rng: Rng): number {
  const root = Math.sqrt(precision);
  const a = linear / root;
  const mode = radiusMode(a);
  if (!Number.isFinite(mode)) return NaN;
  for (;;) {
    const x = a >= 0 ? mode + rng.normal() : mode * (rng.exponential() + rng.exponential());
    if (x <= 0) continue;
    const shortfall = a >= 0 ? x / mode - 1 - Math.log(x / mode) : (x - mode) ** 2 / 2;
    if (rng.exponential() > shortfall) return x / root;
  }
}

/** One slice update of a radius with that same density. */
export function sliceRadius(radius: number, precision: number, linear: number, rng: Rng): number {
  const centre = linear / precision;
  const reach = Math.sqrt((radius - centre) ** 2 + (2 * rng.exponential()) / precision);
  const low = Math.max(0, centre - reach) ** 2;
  return Math.sqrt(low + rng.uniform() * ((centre + reach) ** 2 - low));
}

/** The positive x with x − 1/x = a: the mode of x exp(−x²/2 + a x). */
export function radiusMode(a: number): number {
  const root = Math.sqrt(a * a + 4);
  return a > 0 ? (a + root) / 2 : 2 / (root - a);
}
