// Hamiltonian moves (Neal 2011) of all radii and coefficients together. In a smooth field, single
// radii can barely move, and the broad patterns of the radii would never mix without these.
import { cholesky, solve } from "../../../core/linalg/cholesky.ts";
import { gram, identity } from "../../../core/linalg/product.ts";
import { addScaled, dot } from "../../../core/linalg/vector.ts";
import { drawFromCovariance } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import type { Components } from "./covariance.ts";
import { type Innovations, type Latent, pointSize } from "./innovations.ts";
import type { Prepared } from "./prepare.ts";

/** Plain data. A mass is a running mean of squared gradients, which estimates the curvature. */
export interface Tuning {
  stepSize: number;
  /** One for each radius. The coefficients have a full matrix, and its factor. */
  masses: Float64Array;
  coefficientMass: Float64Array;
  coefficientFactor: Float64Array;
  adaptations: number;
}

const LEAPS = 10;
const ACCEPTANCE = 0.75;
const LEAST_MASS = 0.5;

export function createTuning({ records, coefficientCount }: Prepared): Tuning {
  return {
    stepSize: 0.05,
    masses: new Float64Array(records.count).fill(1),
    coefficientMass: identity(coefficientCount),
    coefficientFactor: identity(coefficientCount),
    adaptations: 0,
  };
}

/** Momentum over mass. */
export function velocityOf(
  tuning: Tuning,
  momentum: Float64Array,
  out: Float64Array,
): Float64Array {
  const { masses, coefficientFactor } = tuning;
  out.set(momentum);
  for (let i = 0; i < masses.length; i++) out[i] /= masses[i];
  solve(coefficientFactor, out.length - masses.length, out.subarray(masses.length));
  return out;
}

/** `least` is the curvature that the prior gives every coefficient. */
function adaptMasses(tuning: Tuning, slope: Float64Array, least: number): void {
  const { masses, coefficientMass } = tuning;
  const size = slope.length - masses.length;
  const gain = Math.max(0.02, 2 / (++tuning.adaptations + 3));
  for (let i = 0; i < masses.length; i++)
    masses[i] = Math.max(LEAST_MASS, masses[i] + gain * (slope[i] * slope[i] - masses[i]));
  coefficientMass.forEach((x, at) => (coefficientMass[at] = (1 - gain) * x));
  gram(slope.subarray(masses.length), size, 1, { scale: gain, out: coefficientMass, add: true });
  for (let at = 0; at < size * size; at += size + 1)
    coefficientMass[at] += gain * (least + 1e-4 * coefficientMass[at]);
  cholesky(coefficientMass, size, tuning.coefficientFactor);
}

export function createLeaper(model: Prepared, innovations: Innovations) {
  const { count } = model.records;
  const [point, slope, momentum, velocity] = [0, 1, 2, 3].map(
    () => new Float64Array(pointSize(model)),
  );
  return (
    components: Components,
    state: Latent,
    tuning: Tuning,
    adapt: boolean,
    rng: Rng,
  ): void => {
    let height = innovations.locate(components, state, point);
    innovations.gradient(components, slope);
    const least = Math.exp(2 * components.logSpread) / model.priors.coefficientVariance;
    if (adapt) adaptMasses(tuning, slope, least);
    const energy = (): number => dot(momentum, velocityOf(tuning, momentum, velocity)) / 2 - height;
    for (let i = 0; i < count; i++) momentum[i] = Math.sqrt(tuning.masses[i]) * rng.normal();
    const ofCoefficients = momentum.subarray(count);
    drawFromCovariance(tuning.coefficientFactor, ofCoefficients.length, rng, ofCoefficients);
    const before = energy();
    const step = tuning.stepSize * (0.5 + rng.uniform());
    for (let leap = 0; leap < LEAPS; leap++) {
      addScaled(momentum, leap === 0 ? step / 2 : step, slope);
      addScaled(point, step, velocityOf(tuning, momentum, velocity));
      height = innovations.visit(components, point);
      innovations.gradient(components, slope);
    }
    addScaled(momentum, step / 2, slope);
    const chance = Math.min(1, Math.exp(before - energy())) || 0;
    if (adapt) tuning.stepSize *= Math.exp((chance - ACCEPTANCE) / Math.sqrt(tuning.adaptations));
    if (rng.uniform() < chance) innovations.copyTo(state);
  };
}
