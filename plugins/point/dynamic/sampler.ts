// A blocked sweep for the posterior of Finley, Banerjee and Gelfand (2012).
import { identity } from "../../../core/linalg/product.ts";
import { createWalk } from "../../../core/mcmc/metropolis.ts";
import type { Sampler, Sampling } from "../../../core/plugin/model.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { CoefficientSteps, type Trend } from "./coefficients.ts";
import { NoiseSteps, type Noise } from "./noise.ts";
import { pack } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import type { Schedule } from "./process.ts";
import { SpatialSteps, type Field } from "./spatial-steps.ts";

export type State = Trend & Noise & Field;

/** Cells × knots, up to which a sweep is so quick that the chains may as well run longer. */
const SMALL_SWEEP = 200_000;

export function sampling({ space, response }: Prepared): Sampling {
  if (!space) return { chains: 2, warmup: 250, draws: 500, thin: 2 };
  const thin = response.length * space.knots.x.length <= SMALL_SWEEP ? 5 : 2;
  return { chains: 2, warmup: 125 * thin, draws: 500, thin };
}

export function sampler(model: Prepared): Sampler<State> {
  const { dates, stations, response, space, spread } = model;
  const terms = model.terms.length;
  const trend = new CoefficientSteps(model);
  const spatial = space && new SpatialSteps(model, space);
  const noise = new NoiseSteps(model);
  const residuals = new Float64Array(response.length);
  const schedule: Schedule = {
    rungs: new Int32Array(dates.count),
    stepVariances: new Float64Array(dates.count),
    noiseVariances: new Float64Array(dates.count),
  };

  function step(state: State, rng: Rng, warmingUp: boolean): void {
    fillSchedule(state);
    trend.drawGivenEffects(state, schedule.noiseVariances, rng);
    findResiduals(state);
    spatial?.process.drawEffects(schedule, residuals, state.effects, rng);
    noise.draw(state, residuals, rng);
    if (spatial) {
      noise.rescale(state, residuals, spatial.process, schedule, rng);
      trend.recentre(state, spatial.process, schedule, rng);
      spatial.drawRangesAndVariances(state, rng, warmingUp);
    }
    trend.drawDriftCovariance(state, rng);
  }

  function fillSchedule(state: State): void {
    for (const [t, group] of dates.noiseGroups.of.entries()) {
      schedule.noiseVariances[t] = state.noiseVariances[group];
    }
    spatial?.fillSchedule(state, schedule);
  }

  /** y − Xβ */
  function findResiduals(state: State): void {
    residuals.set(response);
    trend.addTrend(residuals, -1, state.coefficients);
  }

  /** The trend starts near least squares at each date, and the effects at what that leaves. */
  function init(rng: Rng): State {
    const groups = space ? dates.spatialGroups.owners.length : 0;
    const scattered = (count: number, centre: number) =>
      new Float64Array(count).fill(centre * Math.exp(0.5 * rng.normal()));
    const { shortestKm = 1, longestKm = 1 } = space?.range ?? {};
    const rangeKm = shortestKm * (longestKm / shortestKm) ** (0.25 + 0.5 * rng.uniform());
    const state: State = {
      coefficients: new Float64Array((dates.count + 1) * terms),
      driftCovariance: identity(terms, spread.variance),
      effects: new Float64Array(response.length),
      noiseVariances: scattered(dates.noiseGroups.owners.length, 0.1 * spread.residualVariance),
      spatialVariances: scattered(groups, 0.5 * spread.residualVariance),
      rangesKm: new Float64Array(groups).fill(rangeKm),
      walks: Array.from({ length: groups }, () => createWalk(1, 0.5)),
      leaps: Array.from({ length: groups }, () => ({
        centre: Math.log(rangeKm),
        variance: 1,
        visits: 0,
      })),
    };
    fillSchedule(state);
    trend.drawGivenEffects(state, schedule.noiseVariances, rng);
    findResiduals(state);
    if (space) {
      for (const [cell, residual] of residuals.entries()) {
        state.effects[cell] = Number.isNaN(residual)
          ? (state.effects[cell - stations] ?? 0)
          : residual;
      }
    }
    return state;
  }

  return {
    init,
    step,
    draw(state, rng) {
      fillSchedule(state);
      return {
        parameters: pack(model, { ...state, coefficients: state.coefficients.subarray(terms) }),
        latent: spatial?.drawWeights(state, schedule, rng) ?? new Float32Array(0),
      };
    },
  };
}
