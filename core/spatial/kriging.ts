// Simple kriging: zero-mean Gaussian fields at new places, given their values at known ones.
import { NumericalError } from "../errors.ts";
import { solveLower, tryCholesky } from "../linalg/cholesky.ts";
import { gram, multiply, transpose } from "../linalg/product.ts";
import type { Rng } from "../random/rng.ts";

/** What fields that share one covariance have in common, so that many cost little more than one. */
export interface Kriging {
  known: number;
  targets: number;
  /** L, the factor of the covariance among the known places. */
  factor: Float64Array;
  /** L⁻¹C, known × targets. */
  weights: Float64Array;
  joint: boolean;
  /** Each target's conditional sd or, if joint, the factor of their conditional covariance. */
  spread: Float64Array;
}

/**
 * For each target's own distribution. `cross` is C, the known × targets covariance, and becomes the
 * weights. `variance` is the field's at one place.
 */
export function marginalKriging(
  factor: Float64Array,
  known: number,
  cross: Float64Array,
  targets: number,
  variance = 1,
): Kriging {
  const weights = solveLower(factor, known, cross, targets);
  const spread = new Float64Array(targets).fill(variance);
  for (let i = 0, at = 0; i < known; i++) {
    for (let j = 0; j < targets; j++, at++) spread[j] -= weights[at] * weights[at];
  }
  for (let j = 0; j < targets; j++) spread[j] = Math.sqrt(Math.max(0, spread[j]));
  return { known, targets, factor, weights, joint: false, spread };
}

/** For the targets together. `among` is their covariance. It is overwritten, as `cross` is. */
export function jointKriging(
  factor: Float64Array,
  known: number,
  cross: Float64Array,
  targets: number,
  among: Float64Array,
): Kriging {
  const variance = among[0];
  const weights = solveLower(factor, known, cross, targets);
  gram(weights, targets, known, { transposeA: true, scale: -1, add: true, out: among });
  // Targets that coincide, with each other or with known places, leave it only semidefinite.
  for (let jitter = 1e-10; jitter < 1e-3; jitter *= 100) {
    for (let j = 0; j < targets; j++) among[j * targets + j] += jitter * variance;
    const spread = tryCholesky(among, targets, among);
    if (spread) return { known, targets, factor, weights, joint: true, spread };
  }
  throw new NumericalError(`The covariance of ${targets} places is not positive definite.`);
}

/** Conditional means, count × targets, of fields that are count × known. */
export function krigedMeans(
  { known, targets, factor, weights }: Kriging,
  fields: Float64Array,
  count: number,
  out?: Float64Array,
): Float64Array {
  const whitened = solveLower(factor, known, transpose(fields, count, known), count);
  return multiply(whitened, weights, count, known, targets, { transposeA: true, out });
}

/** One conditional draw of each field. Field k has `scales[k]`² times the kriging's covariance. */
export function drawKriged(
  kriging: Kriging,
  fields: Float64Array,
  scales: ArrayLike<number>,
  rng: Rng,
  out: Float64Array = new Float64Array(scales.length * kriging.targets),
): Float64Array {
  const { targets, spread, joint } = kriging;
  const count = scales.length;
  krigedMeans(kriging, fields, count, out);
  const noise = joint ? new Float64Array(count * targets) : out;
  for (let k = 0, at = 0; k < count; k++) {
    const scale = scales[k];
    for (let j = 0; j < targets; j++) noise[at++] += scale * (joint ? 1 : spread[j]) * rng.normal();
  }
  if (joint) multiply(noise, spread, count, targets, targets, { transposeB: true, add: true, out });
  return out;
}
