// The steps that look at the observations themselves, z ~ N(μ, v + σ²_ξ), with the completed table
// integrated out. Gaps and large sampling errors do not slow them.
import { BandedMatrix } from "../../../core/linalg/banded.ts";
import { cholesky, invert } from "../../../core/linalg/cholesky.ts";
import { addScaled } from "../../../core/linalg/vector.ts";
import { sliceStep } from "../../../core/mcmc/slice.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { seriesPrecision } from "./dynamics.ts";
import type { Prepared } from "./prepare.ts";
import type { State } from "./state.ts";
import { smallestErrorVariance } from "./variable.ts";

/** One variable's observations, time after time, and its mean as the sweep has it so far. */
export interface Observations {
  variable: number;
  /** Time t's observations run from starts[t] up to starts[t + 1]. */
  starts: Int32Array;
  cells: Int32Array;
  areas: Int32Array;
  errorVariances: Float64Array;
  floor: number;
  /** times × areas */
  mean: Float64Array;
  /** z − mean, and 1 / (v + σ²_ξ), for each observation. */
  residuals: Float64Array;
  precisions: Float64Array;
}

export function observationsOf(model: Prepared, variable: number): Observations {
  const { response, errorVariances } = model.variables[variable];
  const cells = Int32Array.from(response.keys()).filter((cell) => !Number.isNaN(response[cell]));
  const starts = new Int32Array(model.timeCount + 1);
  for (const cell of cells) starts[Math.floor(cell / model.areaCount) + 1]++;
  for (let t = 0; t < model.timeCount; t++) starts[t + 1] += starts[t];
  return {
    variable,
    starts,
    cells,
    areas: cells.map((cell) => cell % model.areaCount),
    errorVariances: Float64Array.from(cells, (cell) => errorVariances[cell]),
    floor: smallestErrorVariance(model.variables[variable]),
    mean: new Float64Array(response.length),
    residuals: new Float64Array(cells.length),
    precisions: new Float64Array(cells.length),
  };
}

/** Brings the residuals and precisions up to date with `mean`. */
export function refresh(model: Prepared, state: State, data: Observations): void {
  const { cells, mean, residuals, precisions, errorVariances } = data;
  const { response } = model.variables[data.variable];
  const fineVariance = state.fineVariances[data.variable];
  for (let k = 0; k < cells.length; k++) {
    residuals[k] = response[cells[k]] - mean[cells[k]];
    precisions[k] = 1 / (errorVariances[k] + fineVariance);
  }
}

/** Each area's sum of precisions, a, and of weighted residuals, b. */
function areaSums(
  { areas, residuals, precisions }: Observations,
  areaCount: number,
): Float64Array[] {
  const information = new Float64Array(areaCount);
  const evidence = new Float64Array(areaCount);
  for (let k = 0; k < areas.length; k++) {
    information[areas[k]] += precisions[k];
    evidence[areas[k]] += precisions[k] * residuals[k];
  }
  return [information, evidence];
}

/** σ²_α with the effects integrated out: b/a ~ N(0, 1/a + σ²_α) in each area that has data. */
export function drawAreaVariance(
  model: Prepared,
  state: State,
  data: Observations,
  rng: Rng,
): void {
  const { variable } = data;
  if (!model.variables[variable].hasAreaEffect) return;
  const [information, evidence] = areaSums(data, model.areaCount);
  let seen = 0;
  for (let i = 0; i < model.areaCount; i++) {
    if (information[i] === 0) continue;
    evidence[seen] = evidence[i] / information[i];
    information[seen++] = 1 / information[i];
  }
  state.areaVariances[variable] = drawExtraVariance(
    state.areaVariances[variable],
    evidence.subarray(0, seen),
    information,
    model.settings.areaPrior,
    rng,
  );
}

/** α ~ N(b/p, 1/p), where p = a + 1/σ²_α. The mean lacks α before this step, and holds it after. */
export function drawAreaEffects(model: Prepared, state: State, data: Observations, rng: Rng): void {
  const { areaCount } = model;
  const { variable, areas, residuals } = data;
  if (!model.variables[variable].hasAreaEffect) return;
  const [information, evidence] = areaSums(data, areaCount);
  const effects = state.areaEffects.subarray(variable * areaCount, (variable + 1) * areaCount);
  for (let i = 0; i < areaCount; i++) {
    const variance = 1 / (information[i] + 1 / state.areaVariances[variable]);
    effects[i] = variance * evidence[i] + Math.sqrt(variance) * rng.normal();
  }
  for (let t = 0; t < model.timeCount; t++)
    addScaled(data.mean, 1, effects, areaCount, t * areaCount);
  for (let k = 0; k < areas.length; k++) residuals[k] -= effects[areas[k]];
}

/** For each weak pattern u, the series δ in η_t + δ_t u, from its normal conditional. */
export function drawWeakPatterns(
  model: Prepared,
  state: State,
  data: Observations,
  rng: Rng,
): void {
  const { variable, starts, areas, residuals, precisions } = data;
  const patterns = model.weakPatterns[variable];
  if (patterns.length === 0) return;
  const { areaCount, timeCount, basis } = model;
  const count = model.variables.length;
  const { diagonal, beside } = seriesPrecision(state.persistence[0], timeCount);
  const between = invert(cholesky(state.fieldCovariance, count), count).subarray(variable * count);
  const precision = new BandedMatrix(timeCount, 1);
  const pull = new Float64Array(timeCount);
  const moves = new Float64Array(timeCount);
  for (const { weights, values } of patterns) {
    pull.fill(0);
    for (let j = 1; j <= basis.rank; j++) {
      for (let l = 0; l < count; l++) {
        addScaled(
          pull,
          weights[j] * basis.precisions[j] * between[l],
          state.weights,
          timeCount,
          0,
          (j * count + l) * timeCount,
        );
      }
    }
    precision.clear();
    for (let t = 0; t < timeCount; t++) {
      let information = 0;
      let evidence = 0;
      for (let k = starts[t]; k < starts[t + 1]; k++) {
        const weighted = values[areas[k]] * precisions[k];
        information += weighted * values[areas[k]];
        evidence += weighted * residuals[k];
      }
      precision.add(t, t, information + between[variable] * diagonal[t]);
      if (t > 0) precision.add(t, t - 1, between[variable] * beside);
      const around = (t > 0 ? pull[t - 1] : 0) + (t + 1 < timeCount ? pull[t + 1] : 0);
      moves[t] = evidence - diagonal[t] * pull[t] - beside * around;
    }
    precision.factor();
    precision.draw(moves, rng);
    for (let j = 1; j <= basis.rank; j++)
      addScaled(state.weights, weights[j], moves, timeCount, (j * count + variable) * timeCount);
    for (let t = 0; t < timeCount; t++) {
      const move = moves[t];
      addScaled(data.mean, move, values, areaCount, t * areaCount);
      for (let k = starts[t]; k < starts[t + 1]; k++) residuals[k] -= move * values[areas[k]];
    }
  }
}

export function drawFineVariance(
  model: Prepared,
  state: State,
  data: Observations,
  rng: Rng,
): void {
  const { variable, residuals, errorVariances } = data;
  state.fineVariances[variable] = drawExtraVariance(
    state.fineVariances[variable],
    residuals,
    errorVariances,
    model.settings.finePrior,
    rng,
  );
}

/** σ² where x_k ~ N(0, known_k + σ²) and σ² is inverse gamma: a slice step on its logarithm. */
function drawExtraVariance(
  current: number,
  values: Float64Array,
  known: Float64Array,
  [shape, scale]: readonly number[],
  rng: Rng,
): number {
  const logDensity = (logVariance: number): number => {
    const variance = Math.exp(logVariance);
    const inverse = 1 / variance;
    let sum = values.length * logVariance;
    // Factors of 1 or more are gathered, so that few logarithms are needed.
    let product = 1;
    for (let k = 0; k < values.length; k++) {
      const inflation = 1 + known[k] * inverse;
      sum += (values[k] * values[k] * inverse) / inflation;
      product *= inflation;
      if (product < 1e100) continue;
      sum += Math.log(product);
      product = 1;
    }
    return -shape * logVariance - scale * inverse - (sum + Math.log(product)) / 2;
  };
  const width = Math.min(2, 20 / Math.sqrt(values.length));
  return Math.exp(sliceStep(Math.log(current), logDensity, width, rng));
}

/**
 * The table W ~ N(μ, c), of which z ~ N(W, v − floor) is seen, with c = σ²_ξ + floor. Moving the
 * smallest sampling variance into c leaves the model as it is, and loosens the tie between W and μ.
 */
export function drawCompletedTable(
  model: Prepared,
  state: State,
  data: Observations,
  rng: Rng,
): void {
  const { variable, mean, floor } = data;
  const { response, errorVariances, observedTimes } = model.variables[variable];
  const completed = state.completed.subarray(variable * mean.length);
  const noise = state.fineVariances[variable] + floor;
  const sd = Math.sqrt(noise);
  for (const t of observedTimes) {
    for (let cell = t * model.areaCount, end = cell + model.areaCount; cell < end; cell++) {
      const z = response[cell];
      completed[cell] = Number.isNaN(z)
        ? mean[cell] + sd * rng.normal()
        : drawGivenObservation(mean[cell], noise, z, errorVariances[cell] - floor, rng);
    }
  }
}

/** Y | z ~ N(γ z + (1 − γ) μ, γ v), where Y ~ N(μ, variance), z ~ N(Y, v), γ = variance / (variance + v). */
export function drawGivenObservation(
  mean: number,
  variance: number,
  z: number,
  errorVariance: number,
  rng: Rng,
): number {
  if (errorVariance === 0) return z;
  const trust = variance / (variance + errorVariance);
  return mean + trust * (z - mean) + Math.sqrt(trust * errorVariance) * rng.normal();
}
