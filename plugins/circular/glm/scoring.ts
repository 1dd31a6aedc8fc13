// The slope and the expected curvature of the posterior in β, with all the offsets unknown.
import { resultantLengthAt } from "../../../core/circular/bessel.ts";
import { cholesky } from "../../../core/linalg/cholesky.ts";
import { identity } from "../../../core/linalg/product.ts";
import type { Design } from "./design.ts";
import { type Regression, type Unknowns, forEachResidual } from "./likelihood.ts";

export interface Score {
  gradient: Float64Array;
  /** The Cholesky factor of the information. */
  root: Float64Array;
  /** levels × covariates: how far each best offset falls for a unit rise in each β. */
  drift: Float64Array;
}

const MOST_ROUNDS = 30;
const SETTLED = 1e-3;

export function scoreAt({ design, priors }: Regression, at: Unknowns): Score {
  const { x, cellStarts } = design;
  const size = at.effects.length;
  const gradient = at.effects.map((effect) => (priors.isFlat ? 0 : -effect / priors.scale ** 2));
  const information = identity(size, 1 / priors.scale ** 2);
  const precision = at.kappa * resultantLengthAt(at.kappa);
  const addScatter = (gaps: Float64Array, start: number, weight: number): void => {
    for (let k = 0; k < size; k++) {
      const scaled = precision * weight * gaps[start + k];
      for (let j = 0; j <= k; j++) information[k * size + j] += scaled * gaps[start + j];
    }
  };
  // The scatter of ∂μ/∂β within cells, by Welford's update; then what the factors leave between them.
  const means = new Float64Array((cellStarts.length - 1) * size);
  const gaps = new Float64Array(size);
  forEachResidual(design, at, (row, _, sin, slope, cell) => {
    const share = 1 / (row + 1 - cellStarts[cell]);
    for (let k = 0; k < size; k++) {
      const change = slope * x[row * size + k];
      gradient[k] += at.kappa * sin * change;
      gaps[k] = change - means[cell * size + k];
      means[cell * size + k] += share * gaps[k];
    }
    addScatter(gaps, 0, 1 - share);
  });
  const drift = removeFactors(design, means, size);
  for (let cell = 0; cell + 1 < cellStarts.length; cell++)
    addScatter(means, cell * size, cellStarts[cell + 1] - cellStarts[cell]);
  for (let k = 0; k < size; k++) information[k * size + k] *= 1 + 1e-10;
  return { gradient, root: cholesky(information, size), drift };
}

/** Regresses cells × size `means` on the factors by backfitting. Leaves the residuals in their place. */
function removeFactors(design: Design, means: Float64Array, size: number): Float64Array {
  const { cellStarts, cellLevels, levelStarts } = design;
  const counts = new Float64Array(levelStarts.at(-1)!);
  const rowsIn = (cell: number): number => cellStarts[cell + 1] - cellStarts[cell];
  for (const levels of cellLevels) levels.forEach((level, cell) => (counts[level] += rowsIn(cell)));
  const coefficients = new Float64Array(counts.length * size);
  const steps = new Float64Array(coefficients.length);
  for (let round = 0; round < (cellLevels.length > 1 ? MOST_ROUNDS : 1); round++) {
    steps.fill(0);
    for (const levels of cellLevels) {
      levels.forEach((level, cell) => {
        const share = rowsIn(cell) / counts[level];
        for (let k = 0; k < size; k++) steps[level * size + k] += share * means[cell * size + k];
      });
      levels.forEach((level, cell) => {
        for (let k = 0; k < size; k++) means[cell * size + k] -= steps[level * size + k];
      });
    }
    steps.forEach((step, at) => (coefficients[at] += step));
    if (steps.every((step) => Math.abs(step) < SETTLED)) break;
  }
  return coefficients;
}

/**
 * The offsets after a move to `effects`, with those of the later factors drifting to make up for it.
 * The drift is fixed, so this is a shear of the parameters, and its Jacobian is 1.
 */
export function driftedOffsets(
  { design, drift }: { design: Design; drift: Float64Array },
  from: Unknowns,
  effects: Float64Array,
  out: Float64Array,
): Float64Array {
  const size = effects.length;
  out.set(from.offsets);
  for (let level = design.levelStarts[1]; level < out.length; level++)
    for (let k = 0; k < size; k++)
      out[level] -= drift[level * size + k] * (effects[k] - from.effects[k]);
  return out;
}
