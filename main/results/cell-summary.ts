// The statistics of one cell, from its draws. Each draw is turned back to the user's scale first.
import { resultant, summariseAnglesInPlace } from "../../core/circular/angles.ts";
import { type AngleConvention, spanFromRadians } from "../../core/circular/convention.ts";
import type { Dataset } from "../../core/plugin/data.ts";
import { TRANSFORMS } from "../../core/plugin/transform.ts";
import { summariseInPlace } from "../../core/stats/summary.ts";

export interface CellSummary {
  statistics: string[];
  /** In the order of `statistics`. It overwrites the draws. */
  of(value: Float64Array, observation: Float64Array): number[];
}

export const INTERVAL = ["mean", "sd", "lower", "upper"];
export const ESTIMATE = [...INTERVAL, "pred_lower", "pred_upper"];

function shareAbove(draws: Float64Array, threshold: number): number {
  let above = 0;
  for (let k = 0; k < draws.length; k++) above += +(draws[k] > threshold);
  return above / draws.length;
}

export const surfaceSummary: CellSummary = {
  statistics: [...INTERVAL, "positive"],
  of(value) {
    const { mean, sd, lower, upper } = summariseInPlace(value);
    return [mean, sd, lower, upper, shareAbove(value, 0)];
  },
};

function angleSummary(angles: AngleConvention): CellSummary {
  return {
    statistics: [...ESTIMATE, "circular_variance"],
    of(value, observation) {
      const spread = 1 - resultant(observation).length;
      const { mean, sd, lower, upper } = summariseAnglesInPlace(value);
      const next = summariseAnglesInPlace(observation);
      return [
        ...[mean, sd, lower, upper, next.lower, next.upper].map((radians) =>
          spanFromRadians(radians, angles),
        ),
        spread,
      ];
    },
  };
}

export function responseSummary({ angles, transform }: Dataset, threshold?: number): CellSummary {
  if (angles) return angleSummary(angles);
  const { backward } = TRANSFORMS[transform];
  return {
    statistics: threshold === undefined ? ESTIMATE : [...ESTIMATE, "exceedance"],
    of(value, observation) {
      if (transform !== "none")
        for (let k = 0; k < value.length; k++) value[k] = backward(value[k]);
      const { mean, sd, lower, upper } = summariseInPlace(value);
      const next = summariseInPlace(observation);
      const out = [mean, sd, lower, upper, backward(next.lower), backward(next.upper)];
      if (threshold !== undefined) out.push(shareAbove(value, threshold));
      return out;
    },
  };
}
