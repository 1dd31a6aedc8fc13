// What the draws say of each variable as a whole: its level through time, and where its variance lies.
import { dot } from "../../../core/linalg/vector.ts";
import type { Posterior } from "../../../core/plugin/model.ts";
import { mean } from "../../../core/stats/summary.ts";
import type { Prepared } from "./prepare.ts";
import { type Unknowns, emptyUnknowns, unpack } from "./state.ts";

export const SOURCES = {
  trend: "overall level through time",
  covariates: "covariates",
  field: "map pattern",
  area: "lasting area effects",
  fine: "fine-scale variation",
} as const;

export type Source = keyof typeof SOURCES;

export interface Variation {
  /** For each time, draws of μ averaged over the areas, on the scale of the transformed response. */
  levels: Float64Array[];
  /** Draws of each source's share of the variance over the observed times. */
  shares: Record<Source, Float64Array>;
}

export function variationOf(model: Prepared, posterior: Posterior): Variation[] {
  const { variables, terms, areaCount, timeCount } = model;
  const column = (): Float64Array => new Float64Array(posterior.count);
  const found = variables.map((): Variation => ({
    levels: Array.from({ length: timeCount }, column),
    shares: {
      trend: column(),
      covariates: column(),
      field: column(),
      area: column(),
      fine: column(),
    },
  }));
  const termMeans = Array.from({ length: timeCount }, (_, t) =>
    Float64Array.from(terms, (term) =>
      mean(term.values.subarray(t * areaCount, (t + 1) * areaCount)),
    ),
  );
  const covariances = variables.map(({ observedTimes }) =>
    termCovariance(model, termMeans, observedTimes),
  );
  const unknowns = emptyUnknowns(model);
  let index = 0;
  for (const draw of posterior.draws()) {
    unpack(draw, unknowns);
    for (const [l, { scale }] of variables.entries()) {
      const slopes = unknowns.slopes.subarray(l * terms.length, (l + 1) * terms.length);
      const areaMean = mean(unknowns.areaEffects.subarray(l * areaCount, (l + 1) * areaCount));
      const levels = termMeans.map(
        (means, t) =>
          unknowns.weights[l * timeCount + t] / Math.sqrt(areaCount) +
          dot(means, slopes) +
          areaMean,
      );
      for (const [t, level] of levels.entries())
        found[l].levels[t][index] = scale.centre + scale.spread * level;
      const explained = slopes.reduce(
        (sum, slope, k) => sum + slope * dot(covariances[l][k], slopes),
        0,
      );
      const variances = variancesBySource(model, unknowns, l, levels, explained);
      const total = Object.values(variances).reduce((sum, part) => sum + part);
      for (const source of Object.keys(SOURCES) as Source[])
        found[l].shares[source][index] = variances[source] / total;
    }
    index++;
  }
  return found;
}

function variancesBySource(
  model: Prepared,
  unknowns: Unknowns,
  l: number,
  levels: number[],
  covariates: number,
): Record<Source, number> {
  const { observedTimes, hasAreaEffect } = model.variables[l];
  const centre = mean(observedTimes.map((t) => levels[t]));
  let squares = 0;
  for (let j = 1; j <= model.basis.rank; j++) {
    const first = (j * model.variables.length + l) * model.timeCount;
    for (const t of observedTimes) squares += unknowns.weights[first + t] ** 2;
  }
  return {
    trend: mean(observedTimes.map((t) => (levels[t] - centre) ** 2)),
    covariates,
    field: squares / observedTimes.length / model.areaCount,
    area: hasAreaEffect ? unknowns.areaVariances[l] : 0,
    fine: unknowns.fineVariances[l],
  };
}

/** Between areas at one time, averaged over the times: the rest belongs to the level. */
function termCovariance(
  { terms, areaCount }: Prepared,
  termMeans: Float64Array[],
  times: number[],
): Float64Array[] {
  return terms.map((one, a) =>
    Float64Array.from(terms, (other, b) =>
      mean(
        times.map(
          (t) =>
            dot(one.values, other.values, areaCount, t * areaCount, t * areaCount) / areaCount -
            termMeans[t][a] * termMeans[t][b],
        ),
      ),
    ),
  );
}
