// How the weights move through time: an AR(1) for the map patterns, and a random walk for the level.
import type { BandedMatrix } from "../../../core/linalg/banded.ts";
import { cholesky, logDeterminant, tryCholesky } from "../../../core/linalg/cholesky.ts";
import { sliceStep } from "../../../core/mcmc/slice.ts";
import { drawFromCovariance, drawInverseWishart } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { hasPersistence, hasWalk } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import type { Unknowns } from "./state.ts";

/** Of atanh ρ. Beyond it 1 − ρ² is under 10⁻⁶, and single precision cannot hold ρ. */
export const MOST_PERSISTENT = 8;

/** R⁻¹, the tridiagonal precision of a stationary AR(1) with unit variance. */
export function seriesPrecision(
  rho: number,
  times: number,
): { diagonal: Float64Array; beside: number } {
  const innovation = 1 - rho * rho;
  const diagonal = Float64Array.from(
    { length: times },
    (_, t) => (t > 0 ? 1 / innovation : 1) + (t < times - 1 ? (rho * rho) / innovation : 0),
  );
  return { diagonal, beside: -rho / innovation };
}

/** What ρ adds to the log of the weights' normalising constant. The 1 is the Jacobian of tanh. */
export function logPersistenceTerm({ basis, variables, timeCount }: Prepared, rho: number): number {
  return (1 - (basis.rank * variables.length * (timeCount - 1)) / 2) * Math.log(1 - rho * rho);
}

/** Adds the prior precision of the constant's weights, ordered times × variables. */
export function addTrendPrior(model: Prepared, state: Unknowns, precision: BandedMatrix): void {
  const count = model.variables.length;
  for (let at = 0; at < model.timeCount * count; at++) {
    if (at < count || !hasWalk(model)) {
      precision.add(at, at, 1 / (model.areaCount * model.settings.coefficientVariance));
      continue;
    }
    const step = 1 / (model.areaCount * state.trendVariances[at % count]);
    precision.add(at, at, step);
    precision.add(at - count, at - count, step);
    precision.add(at, at - count, -step);
  }
}

/** σ²_m | m ~ InverseGamma(a + (T − 1)/2, b + ½ Σ (m_t − m_{t−1})²). */
export function drawTrendVariances(model: Prepared, state: Unknowns, rng: Rng): void {
  if (!hasWalk(model)) return;
  const { timeCount, areaCount } = model;
  const [shape, scale] = model.settings.trendPrior;
  for (let l = 0; l < model.variables.length; l++) {
    let squares = 0;
    for (let at = l * timeCount + 1; at < (l + 1) * timeCount; at++)
      squares += (state.weights[at] - state.weights[at - 1]) ** 2;
    state.trendVariances[l] = rng.inverseGamma(
      shape + (timeCount - 1) / 2,
      scale + squares / areaCount / 2,
    );
  }
}

/** Σ ~ InverseWishart(degrees, scale · I), under which each variance has the prior that was asked for. */
export function fieldPriorOf({ settings, variables }: Prepared): {
  degrees: number;
  scale: number;
} {
  return {
    degrees: 2 * settings.fieldPrior[0] + variables.length - 1,
    scale: 2 * settings.fieldPrior[1],
  };
}

/** ρ | η with Σ integrated out, by a slice step on atanh ρ; then Σ | ρ, η ~ InverseWishart. */
export function drawFieldPrior(model: Prepared, state: Unknowns, rng: Rng): void {
  const { rank } = model.basis;
  if (rank === 0) return;
  const count = model.variables.length;
  const degrees = fieldPriorOf(model).degrees + rank * model.timeCount;
  const scaleAt = posteriorScale(model, state.weights);
  if (hasPersistence(model)) {
    const logDensity = (x: number): number => {
      const rho = Math.tanh(x);
      const factor = Math.abs(x) < MOST_PERSISTENT && tryCholesky(scaleAt(rho), count);
      return factor
        ? logPersistenceTerm(model, rho) - (degrees / 2) * logDeterminant(factor, count)
        : -Infinity;
    };
    state.persistence[0] = Math.tanh(
      sliceStep(Math.atanh(state.persistence[0]), logDensity, 0.5, rng),
    );
  }
  state.fieldCovariance = drawInverseWishart(degrees, scaleAt(state.persistence[0]), count, rng);
}

/** ρ ↦ Ψ + Σ_j κ_j [η_j1 η_j1' + Σ_t e_jt e_jt' / (1 − ρ²)], where e_jt = η_jt − ρ η_j,t−1. */
function posteriorScale(model: Prepared, weights: Float64Array): (rho: number) => Float64Array {
  const { timeCount, basis } = model;
  const count = model.variables.length;
  const [first, later, crossed, earlier] = Array.from(
    { length: 4 },
    () => new Float64Array(count * count),
  );
  for (let a = 0; a < count; a++) first[a * count + a] = fieldPriorOf(model).scale;
  for (let j = 1; j <= basis.rank; j++) {
    const precision = basis.precisions[j];
    for (let at = 0; at < count * count; at++) {
      const a = (j * count + Math.floor(at / count)) * timeCount;
      const b = (j * count + (at % count)) * timeCount;
      first[at] += precision * weights[a] * weights[b];
      for (let t = 1; t < timeCount; t++) {
        later[at] += precision * weights[a + t] * weights[b + t];
        crossed[at] +=
          precision * (weights[a + t] * weights[b + t - 1] + weights[a + t - 1] * weights[b + t]);
        earlier[at] += precision * weights[a + t - 1] * weights[b + t - 1];
      }
    }
  }
  return (rho) =>
    first.map(
      (x, at) => x + (later[at] - rho * crossed[at] + rho * rho * earlier[at]) / (1 - rho * rho),
    );
}

/** Moves one time's weights, (1 + rank) × variables, on by some steps. Infinitely many give the prior. */
export function advance(
  model: Prepared,
  unknowns: Unknowns,
  weights: Float64Array,
  steps: number,
  rng: Rng,
): void {
  const { basis, areaCount, settings } = model;
  const count = model.variables.length;
  const walks = hasWalk(model) && steps < Infinity;
  for (let l = 0; l < count; l++) {
    const variance = walks ? steps * unknowns.trendVariances[l] : settings.coefficientVariance;
    weights[l] = (walks ? weights[l] : 0) + Math.sqrt(areaCount * variance) * rng.normal();
  }
  if (basis.rank === 0) return;
  const kept = steps < Infinity ? unknowns.persistence[0] ** steps : 0;
  const factor = cholesky(unknowns.fieldCovariance, count);
  const innovation = new Float64Array(count);
  for (let j = 1; j <= basis.rank; j++) {
    drawFromCovariance(factor, count, rng, innovation);
    const size = Math.sqrt((1 - kept * kept) / basis.precisions[j]);
    for (let l = 0; l < count; l++)
      weights[j * count + l] = kept * weights[j * count + l] + size * innovation[l];
  }
}
