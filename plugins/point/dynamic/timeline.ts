// One draw laid out step by step: the data's dates, then a forecast.
import { cholesky } from "../../../core/linalg/cholesky.ts";
import { addScaled } from "../../../core/linalg/vector.ts";
import type { Targets } from "../../../core/plugin/data.ts";
import type { Draw } from "../../../core/plugin/model.ts";
import { drawFromCovariance } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { unpack } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

export interface Step {
  /** For the standardised design. */
  coefficients: Float64Array;
  noiseVariance: number;
  /** σ² × the step's length. It and the next two mean nothing without a spatial effect. */
  variance: number;
  rangeKm: number;
  /** v, for the knots. */
  weights: Float64Array;
}

export interface Plan {
  /** The length of each step after the data, in usual steps. */
  ahead: number[];
  /** The step that ends at each of the targets' times. */
  wanted: number[];
}

/** A long leap ahead is taken in usual steps, so that a forecast does not depend on which others are made. */
export function planSteps({ dates }: Prepared, targets: Targets): Plan {
  const ahead: number[] = [];
  let reached = dates.times.values[dates.count - 1];
  const wanted = Array.from(targets.timeIndices, (index, k) => {
    if (index >= 0) return index;
    const leap = (targets.times[k] - reached) / dates.usualStep;
    const parts = Math.max(1, Math.round(leap));
    for (let part = 0; part < parts; part++) ahead.push(leap / parts);
    reached = targets.times[k];
    return dates.count + ahead.length - 1;
  });
  return { ahead, wanted };
}

/** The future has no variances or range of its own: each step borrows a random date's, never the first's. */
export function layOut(model: Prepared, draw: Draw, ahead: number[], rng: Rng): Step[] {
  const { dates } = model;
  const terms = model.terms.length;
  const knots = model.space?.knots.x.length ?? 0;
  const values = unpack(model, draw.parameters);
  const weights = Float64Array.from(draw.latent);
  const like = (t: number, gap: number) => ({
    noiseVariance: values.noiseVariances[dates.noiseGroups.of[t]],
    variance: gap * values.spatialVariances[dates.spatialGroups.of[t]],
    rangeKm: values.rangesKm[dates.spatialGroups.of[t]],
  });
  const steps = Array.from(dates.gaps, (gap, t) => ({
    ...like(t, gap),
    coefficients: values.coefficients.subarray(t * terms, (t + 1) * terms),
    weights: weights.subarray(t * knots, (t + 1) * knots),
  }));
  let driftFactor: Float64Array | undefined;
  for (const gap of ahead) {
    driftFactor ??= cholesky(values.driftCovariance, terms);
    const borrowed = like(dates.count > 1 ? 1 + rng.integer(dates.count - 1) : 0, gap);
    const coefficients = steps[steps.length - 1].coefficients.slice();
    addScaled(coefficients, Math.sqrt(gap), drawFromCovariance(driftFactor, terms, rng));
    const sd = Math.sqrt(borrowed.variance);
    const fresh = Float64Array.from({ length: knots }, () => sd * rng.normal());
    steps.push({ ...borrowed, coefficients, weights: fresh });
  }
  return steps;
}
