// Adaptive random-walk Metropolis: the robust rule of Vihola (2012), frozen after warm-up.
import { tryCholesky } from "../linalg/cholesky.ts";
import { gram, identity, multiply } from "../linalg/product.ts";
import { dot } from "../linalg/vector.ts";
import type { Rng } from "../random/rng.ts";

/** Plain data: keep it in the chain's state. */
export interface Walk {
  size: number;
  /** The Cholesky factor of the proposal's covariance. */
  factor: Float64Array;
  adaptations: number;
}

/** `start` is the proposal's sd in every direction, or the factor of its covariance. */
export function createWalk(size: number, start: number | Float64Array): Walk {
  const factor = typeof start === "number" ? identity(size, start) : start.slice();
  return { size, factor, adaptations: 0 };
}

/**
 * Proposes a move, and writes it to `position` if it is accepted. `logDensity` is called once, at
 * the proposal, so the caller may keep what it computed there. Returns the new log density, or
 * null when the move is refused.
 */
export function walkStep(
  walk: Walk,
  position: Float64Array,
  currentLogDensity: number,
  logDensity: (proposal: Float64Array) => number,
  adapt: boolean,
  rng: Rng,
): number | null {
  const noise = rng.normals(new Float64Array(walk.size));
  const move = multiply(walk.factor, noise, walk.size, walk.size, 1);
  const proposal = position.map((x, i) => x + move[i]);
  const proposed = logDensity(proposal);
  const chance = Math.min(1, Math.exp(proposed - currentLogDensity)) || 0;
  if (adapt) reshape(walk, move, dot(noise, noise), chance);
  if (rng.uniform() >= chance) return null;
  position.set(proposal);
  return proposed;
}

/** Stretches the proposal along a move that was too easy, and shrinks it along one too hard. */
function reshape(walk: Walk, move: Float64Array, noiseSquared: number, chance: number): void {
  const { size, factor } = walk;
  const target = 0.234 + 0.206 / size;
  const gain = Math.min(1, 2 * size * (++walk.adaptations) ** (-2 / 3));
  const covariance = gram(factor, size, size);
  const scale = (gain * (chance - target)) / noiseSquared;
  gram(move, size, 1, { scale, out: covariance, add: true });
  tryCholesky(covariance, size, factor);
}
