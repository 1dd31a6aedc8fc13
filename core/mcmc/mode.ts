// The mode of a smooth log density in a few dimensions, by damped Newton steps on finite differences.
import { NumericalError } from "../errors.ts";
import { cholesky, invert, solve, tryCholesky } from "../linalg/cholesky.ts";
import { dot } from "../linalg/vector.ts";

/** May return −∞ or NaN where it cannot be computed. It must not keep its argument. */
export type LogDensity = (position: Float64Array) => number;

export interface Mode {
  position: Float64Array;
  logDensity: number;
  /** The Cholesky factor of the inverse of minus the Hessian: Laplace's covariance. */
  factor: Float64Array;
}

// These suit coordinates on which 1 is a large change: logarithms, logits, standardised effects.
const DIFFERENCE = 5e-3;
const LONGEST_STEP = 2;
/** Added to the curvature, so that a flat direction gets an sd of 10. */
const LEAST_DAMPING = 0.01;
/** Stop within about a thirtieth of an sd of the mode. */
const CLOSE_ENOUGH = 1e-3;
const MOST_STEPS = 60;

/**
 * Climbs from `start`. Each step costs about size² + size evaluations. A search from one of several
 * starts can end early: `known` names a mode found before, once the position is on its slopes.
 */
export function findMode(
  logDensity: LogDensity,
  start: Float64Array,
  known?: (position: Float64Array) => Mode | undefined,
): Mode {
  const size = start.length;
  let position: Float64Array = start.slice();
  let height = logDensity(position);
  if (!Number.isFinite(height)) {
    throw new NumericalError("The search for a mode started where the density is not finite.");
  }
  for (let steps = 0; ; steps++) {
    const met = known?.(position);
    if (met) return met;
    const { gradient, curvature } = differences(logDensity, position, height);
    const root = dampedFactor(curvature, size);
    const step = solve(root, size, gradient.slice());
    const done = dot(step, gradient) < CLOSE_ENOUGH || steps === MOST_STEPS;
    const higher = done ? null : climb(logDensity, position, height, step);
    if (!higher)
      return { position, logDensity: height, factor: cholesky(invert(root, size), size) };
    [position, height] = higher;
  }
}

/** The gradient, and minus the Hessian's lower triangle. Entries that cannot be had are zero. */
function differences(logDensity: LogDensity, position: Float64Array, height: number) {
  const size = position.length;
  const fall = (step: number, ...axes: number[]): number =>
    height - logDensity(position.map((x, k) => (axes.includes(k) ? x + step : x)));
  const finite = (x: number): number => (Number.isFinite(x) ? x : 0);
  const gradient = new Float64Array(size);
  const curvature = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    const ahead = fall(DIFFERENCE, i);
    const behind = fall(-DIFFERENCE, i);
    gradient[i] = finite((behind - ahead) / (2 * DIFFERENCE));
    curvature[i * size + i] = finite((ahead + behind) / DIFFERENCE ** 2);
    for (let j = 0; j < i; j++) {
      const diagonal = (fall(DIFFERENCE, i, j) + fall(-DIFFERENCE, i, j)) / DIFFERENCE ** 2;
      const own = curvature[i * size + i] + curvature[j * size + j];
      curvature[i * size + j] = finite((diagonal - own) / 2);
    }
  }
  return { gradient, curvature };
}

/** The factor of the curvature, with as little added to its diagonal as makes it positive. */
function dampedFactor(curvature: Float64Array, size: number): Float64Array {
  for (let damping = LEAST_DAMPING; ; damping *= 4) {
    const damped = curvature.map((x, at) => (at % (size + 1) === 0 ? x + damping : x));
    const root = tryCholesky(damped, size);
    if (root) return root;
  }
}

/** The first higher point as the step is halved, and its height. */
function climb(
  logDensity: LogDensity,
  position: Float64Array,
  height: number,
  step: Float64Array,
): [Float64Array, number] | null {
  let share = Math.min(1, LONGEST_STEP / Math.max(...step.map(Math.abs)));
  for (let halvings = 0; halvings < 20; halvings++, share /= 2) {
    const next = position.map((x, k) => x + share * step[k]);
    const reached = logDensity(next);
    if (reached > height) return [next, reached];
  }
  return null;
}
