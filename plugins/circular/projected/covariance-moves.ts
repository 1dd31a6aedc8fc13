// Metropolis moves of the covariance that carry the radii and coefficients along. Their point (see
// innovations.ts) shifts by a linear "drift" in the parameters, which warm-up fits to the way that
// its conditional mode shifts. A shift has a Jacobian of 1, so any drift leaves the posterior exact.
import { NumericalError } from "../../../core/errors.ts";
import { solveLower, solveUpper } from "../../../core/linalg/cholesky.ts";
import { addScaled, dot } from "../../../core/linalg/vector.ts";
import { type Walk, createWalk, walkStep } from "../../../core/mcmc/metropolis.ts";
import { findMode } from "../../../core/mcmc/mode.ts";
import { type Tailored, createTailored, tailoredStep } from "../../../core/mcmc/tailored.ts";
import { drawFromCovariance } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { Components, logPrior, positionSize, straightened } from "./covariance.ts";
import { type Tuning, velocityOf } from "./hamiltonian.ts";
import { type Innovations, pointSize } from "./innovations.ts";
import type { Unknowns } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

/** Plain data. */
export interface Proposals {
  walk: Walk;
  tailored: Tailored;
  /** parameters × coordinates of the point. */
  drift: Float64Array;
}

/** The drift is probed this many posterior sd away. */
const PROBE = 0.02;
const DESCENT_STEPS = 8;
const DESCENT_MOMENTUM = 0.8;
const MOST_COST = 25;
/** A share near its bound barely moves. Noise learnt there would be magnified when it left. */
const LEAST_SLOPE = 0.04;
const DRIFT_GAIN = 0.25;

export function createCovarianceMoves(model: Prepared, innovations: Innovations) {
  const size = positionSize(model);
  const length = pointSize(model);
  const [here, there, slopeHere, slope, momentum, velocity, correction] = Array.from(
    { length: 7 },
    () => new Float64Array(length),
  );
  let [current, spare] = [new Components(model), new Components(model)];

  function componentsAt(position: Float64Array): Components {
    if (current.moveTo(position)) return current;
    throw new NumericalError("The covariance of the records is not positive definite.");
  }

  function logDensityHere(state: Unknowns): number {
    const components = componentsAt(state.position);
    return logPrior(model, state.position) + innovations.locate(components, state, here);
  }

  function changeTo(position: Float64Array): Float64Array {
    const from = straightened(model, current.position);
    return straightened(model, position).map((x, k) => x - from[k]);
  }

  function logDensityThere(position: Float64Array, drift?: Float64Array): number {
    const prior = logPrior(model, position);
    if (prior === -Infinity || !spare.moveTo(position)) return -Infinity;
    there.set(here);
    if (drift)
      changeTo(position).forEach((by, k) => addScaled(there, by, drift, length, 0, k * length));
    return prior + innovations.visit(spare, there);
  }

  function goThere(state: Unknowns): void {
    [current, spare] = [spare, current];
    innovations.copyTo(state);
  }

  /** Moves to the best covariance for the present point, and shapes the proposals to it. */
  function climb(state: Unknowns): Proposals {
    logDensityHere(state);
    const { position, factor } = findMode((at) => logDensityThere(at), state.position);
    logDensityThere(position);
    goThere(state);
    state.position = position;
    return {
      walk: createWalk(
        size,
        factor.map((x) => (2 * x) / Math.sqrt(size)),
      ),
      tailored: createTailored(position, factor),
      drift: new Float64Array(size * length),
    };
  }

  /** Tailored moves go furthest. The walk frees a chain from where their fit is poor. */
  function move(
    state: Unknowns,
    proposals: Proposals,
    kind: "walk" | "tailored",
    adapt: boolean,
    rng: Rng,
  ): void {
    const height = logDensityHere(state);
    const target = (position: Float64Array): number => logDensityThere(position, proposals.drift);
    const reached =
      kind === "tailored"
        ? tailoredStep(proposals.tailored, state.position, height, target, adapt, rng)
        : walkStep(proposals.walk, state.position, height, target, adapt, rng);
    if (reached !== null) goThere(state);
  }

  /** Nudges the parameters, descends to where the point's gradient is as it was, and learns from that. */
  function learnDrift(
    state: Unknowns,
    { drift, tailored }: Proposals,
    tuning: Tuning,
    rng: Rng,
  ): void {
    logDensityHere(state);
    innovations.gradient(current, slopeHere);
    const nudge = drawFromCovariance(tailored.factor, size, rng).map((x) => PROBE * x);
    const position = state.position.map((x, k) => x + nudge[k]);
    if (!Number.isFinite(logDensityThere(position, drift))) return;
    momentum.fill(0);
    correction.fill(0);
    for (let step = 0; step < DESCENT_STEPS; step++) {
      if (step > 0) innovations.visit(spare, there);
      innovations.gradient(spare, slope);
      for (let i = 0; i < length; i++)
        momentum[i] = DESCENT_MOMENTUM * momentum[i] + slope[i] - slopeHere[i];
      velocityOf(tuning, momentum, velocity);
      addScaled(there, tuning.stepSize ** 2, velocity);
      addScaled(correction, tuning.stepSize ** 2, velocity);
    }
    // A correction of many sd for each sd of the parameters may have diverged, so it is cut short.
    let cost = 0;
    for (let i = 0; i < tuning.masses.length; i++) cost += tuning.masses[i] * correction[i] ** 2;
    if (!Number.isFinite(cost)) return;
    const trust = Math.min(1, PROBE * Math.sqrt((MOST_COST * size) / cost));
    // The least change, in the metric of the posterior, that would have made this correction.
    const { centre, factor } = tailored;
    const [low, high] = [-PROBE, PROBE].map((by) =>
      straightened(
        model,
        centre.map((x) => x + by),
      ),
    );
    const slopes = high.map((x, k) => Math.max(LEAST_SLOPE, (x - low[k]) / (2 * PROBE)));
    const white = solveLower(
      factor,
      size,
      changeTo(position).map((x, k) => x / slopes[k]),
    );
    const gain = (trust * DRIFT_GAIN) / Math.max(dot(white, white), size * PROBE ** 2);
    solveUpper(factor, size, white).forEach((weight, k) =>
      addScaled(drift, (gain * weight) / slopes[k], correction, length, k * length),
    );
  }

  return { componentsAt, climb, move, learnDrift };
}
