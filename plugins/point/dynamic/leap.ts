// An independence proposal for one bounded number: a logistic curve, fitted during warm-up to where
// the chain has been. One accepted leap is worth several steps of a random walk.
import type { Rng } from "../../../core/random/rng.ts";
import { logistic, logit } from "../../../core/stats/special.ts";

/** The logistic's scale for each sd of the chain. It matches at 0.55; wider is safer. */
const SCALE_PER_SD = 0.7;

/** Plain data: keep it in the chain's state. */
export interface Leap {
  centre: number;
  variance: number;
  visits: number;
}

/** Running moments that weigh late visits more, so that the start is soon forgotten. */
export function adaptLeap(leap: Leap, position: number): void {
  const gain = 3 / (++leap.visits + 10);
  const offset = position - leap.centre;
  leap.centre += gain * offset;
  leap.variance = (1 - gain) * (leap.variance + gain * offset * offset);
}

/** A position between the bounds, with the logarithm of Hastings' ratio q(from) / q(to). */
export function proposeLeap(leap: Leap, from: number, low: number, high: number, rng: Rng) {
  const scale = SCALE_PER_SD * Math.sqrt(leap.variance);
  const score = (position: number) => (position - leap.centre) / scale;
  const logDensity = (z: number) => -Math.abs(z) - 2 * Math.log1p(Math.exp(-Math.abs(z)));
  const below = logistic(score(low));
  const z = logit(below + rng.uniform() * (logistic(score(high)) - below));
  return { to: leap.centre + scale * z, logRatio: logDensity(score(from)) - logDensity(z) };
}
