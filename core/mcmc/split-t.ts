// A Student t with its own scale on either side of each axis, after Geweke (1989). Fitted at a
// mode, it is a proposal for independence Metropolis steps that follows a skewed posterior.
import { logDeterminant, solveLower } from "../linalg/cholesky.ts";
import { dot } from "../linalg/vector.ts";
import type { Rng } from "../random/rng.ts";
import { LOG_TWO_PI, logGamma } from "../stats/special.ts";
import type { LogDensity, Mode } from "./mode.ts";

/** Plain data. The axes are the columns of `factor`. */
export interface SplitT extends Mode {
  above: Float64Array;
  below: Float64Array;
}

/** Tails heavier than those of a log variance, at little cost in the centre. */
const DEGREES = 8;
/** Each side is scaled to match the density this many sd from the mode. */
const PROBE = 2;

export function fitSplitT(logDensity: LogDensity, mode: Mode): SplitT {
  const { position, factor } = mode;
  const size = position.length;
  const scales = (reach: number): Float64Array =>
    position.map((_, axis) => {
      const probe = position.map((x, i) => x + reach * factor[i * size + axis]);
      const fall = mode.logDensity - logDensity(probe);
      const scale = PROBE / Math.sqrt(2 * Math.max(0, fall));
      return Math.min(2.5, Math.max(0.3, scale || 0));
    });
  return { ...mode, above: scales(PROBE), below: scales(-PROBE) };
}

export function drawSplitT({ position, factor, above, below }: SplitT, rng: Rng): Float64Array {
  const size = position.length;
  const stretch = Math.sqrt(DEGREES / (2 * rng.gamma(DEGREES / 2)));
  const offsets = above.map((up, axis) => {
    const side = rng.uniform() * (up + below[axis]) < up ? up : -below[axis];
    return side * stretch * Math.abs(rng.normal());
  });
  return position.map((x, i) => x + dot(factor, offsets, i + 1, i * size));
}

export function logSplitT(shape: SplitT, at: Float64Array): number {
  const size = at.length;
  const power = (DEGREES + size) / 2;
  const constant =
    logGamma(power) - logGamma(DEGREES / 2) - (size / 2) * Math.log(DEGREES * Math.PI);
  return constant - logVolume(shape) - power * Math.log1p(squaredDistance(shape, at) / DEGREES);
}

/** From the mode, in sd. */
export function squaredDistance(shape: SplitT, at: Float64Array): number {
  const offsets = at.map((x, i) => x - shape.position[i]);
  solveLower(shape.factor, at.length, offsets);
  let sum = 0;
  for (let axis = 0; axis < at.length; axis++) {
    sum += (offsets[axis] / (offsets[axis] > 0 ? shape.above[axis] : shape.below[axis])) ** 2;
  }
  return sum;
}

/** Laplace's approximation to the log of the fitted density's integral, for weighing modes. */
export function logMass(shape: SplitT): number {
  return shape.logDensity + logVolume(shape) + (shape.position.length / 2) * LOG_TWO_PI;
}

function logVolume({ factor, above, below }: SplitT): number {
  let sum = logDeterminant(factor, above.length) / 2;
  for (let axis = 0; axis < above.length; axis++) sum += Math.log((above[axis] + below[axis]) / 2);
  return sum;
}
