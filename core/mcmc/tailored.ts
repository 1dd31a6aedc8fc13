// Metropolis proposals that leave a Student t unchanged (Cotter and others 2013), with the t fitted
// to the warm-up draws. The better it fits, the longer the moves, up to independent draws.
import { solveLower, tryCholesky } from "../linalg/cholesky.ts";
import { gram } from "../linalg/product.ts";
import { dot } from "../linalg/vector.ts";
import { drawFromCovariance } from "../random/multivariate.ts";
import type { Rng } from "../random/rng.ts";

/** Plain data: keep it in the chain's state. */
export interface Tailored {
  centre: Float64Array;
  covariance: Float64Array;
  factor: Float64Array;
  /** The sd of a move, as a share of the t's. At 1, a proposal forgets where it started. */
  stride: number;
  adaptations: number;
}

const DEGREES = 8;
const ACCEPTANCE = 0.3;
/** The first guess counts as this many steps for each dimension. */
const PRIOR_STEPS = 20;
/** Above 1, later steps count for more, so that a poor start is forgotten. */
const FORGETTING = 2;

/** From a guess at the centre, and at the Cholesky factor of the covariance. */
export function createTailored(centre: Float64Array, factor: Float64Array): Tailored {
  const covariance = gram(factor, centre.length, centre.length);
  return {
    centre: centre.slice(),
    covariance,
    factor: factor.slice(),
    stride: 0.5,
    adaptations: 0,
  };
}

/** As `walkStep`: writes an accepted move to `position` and returns its log density, or else null. */
export function tailoredStep(
  proposer: Tailored,
  position: Float64Array,
  currentLogDensity: number,
  logDensity: (proposal: Float64Array) => number,
  adapt: boolean,
  rng: Rng,
): number | null {
  const { centre, factor, stride } = proposer;
  const size = centre.length;
  const power = (DEGREES + size) / 2;
  const remoteness = (at: Float64Array): number => {
    const white = solveLower(
      factor,
      size,
      at.map((x, k) => x - centre[k]),
    );
    return DEGREES + dot(white, white);
  };
  const before = remoteness(position);
  const share = Math.min(1, stride * (0.5 + rng.uniform()));
  const spread = share * Math.sqrt(rng.inverseGamma(power, before / 2));
  const kept = Math.sqrt(1 - share * share);
  const proposal = drawFromCovariance(factor, size, rng).map(
    (noise, k) => centre[k] + kept * (position[k] - centre[k]) + spread * noise,
  );
  const proposed = logDensity(proposal);
  const logRatio = proposed - currentLogDensity + power * Math.log(remoteness(proposal) / before);
  const chance = Math.min(1, Math.exp(logRatio)) || 0;
  const accepted = rng.uniform() < chance;
  if (accepted) position.set(proposal);
  if (adapt) learn(proposer, position, chance);
  return accepted ? proposed : null;
}

function learn(proposer: Tailored, position: Float64Array, chance: number): void {
  const { centre, covariance, factor, stride } = proposer;
  const size = centre.length;
  const steps = ++proposer.adaptations;
  proposer.stride = Math.min(2, stride * Math.exp((chance - ACCEPTANCE) / Math.sqrt(steps + 4)));
  const gain = FORGETTING / (steps + FORGETTING * PRIOR_STEPS * size);
  const offset = position.map((x, k) => x - centre[k]);
  offset.forEach((x, k) => (centre[k] += gain * x));
  covariance.forEach((x, at) => (covariance[at] = (1 - gain) * x));
  gram(offset, size, 1, { scale: gain, out: covariance, add: true });
  tryCholesky(covariance, size, factor);
}
