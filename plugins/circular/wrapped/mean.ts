// The mean direction in the frame: μ_g, or 2 atan(tan(μ_g / 2) + x'η_g) with covariates x.
// Coefficients are classes × terms: μ, then the slopes η.
import { TURN, wrap } from "../../../core/circular/angles.ts";
import type { Prepared } from "./prepare.ts";

export interface Unwrapping {
  coefficients: Float64Array;
  windings: Int32Array;
}

/** The link on the branch that holds μ. So it is continuous in μ, and gains a turn when μ does. */
export function linked(direction: number, effect: number): number {
  return direction - wrap(direction) + 2 * Math.atan(Math.tan(direction / 2) + effect);
}

/** The mean of each cell; NaN where its class or a covariate is unknown. */
export function fillMeans(
  coefficients: Float64Array,
  classes: Int32Array | Float64Array,
  covariates: Float64Array[],
  out: Float64Array,
): Float64Array {
  const terms = 1 + covariates.length;
  for (let i = 0; i < out.length; i++) {
    const first = terms * classes[i];
    if (Number.isNaN(first)) out[i] = NaN;
    else if (terms === 1) out[i] = coefficients[first];
    else {
      let effect = 0;
      for (let k = 1; k < terms; k++) effect += coefficients[first + k] * covariates[k - 1][i];
      out[i] = linked(coefficients[first], effect);
    }
  }
  return out;
}

export function recordMeans({ records }: Prepared, coefficients: Float64Array, out: Float64Array) {
  const covariates = records.covariates.map(({ values }) => values);
  return fillMeans(coefficients, records.classes, covariates, out);
}

/** y − m, where y = θ + 2πk. */
export function fillResiduals(model: Prepared, state: Unwrapping, out: Float64Array): Float64Array {
  recordMeans(model, state.coefficients, out);
  for (let i = 0; i < out.length; i++) out[i] = model.angles[i] + TURN * state.windings[i] - out[i];
  return out;
}

/** Takes whole turns off each class's mean and windings alike, which changes no residual. */
export function recentre({ records, terms, centres }: Prepared, state: Unwrapping): void {
  const { coefficients, windings } = state;
  for (const [group, centre] of centres.entries()) {
    const turns = Math.round((coefficients[terms * group] - centre) / TURN);
    if (turns === 0) continue;
    coefficients[terms * group] -= TURN * turns;
    for (let i = 0; i < records.count; i++) if (records.classes[i] === group) windings[i] -= turns;
  }
}
