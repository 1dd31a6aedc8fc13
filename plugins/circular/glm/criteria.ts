// Summaries that need whole draws: point estimates, DIC, WAIC, and κ's mode and shortest interval.
import { resultant } from "../../../core/circular/angles.ts";
import { concentrationAt, logBesselI0, resultantSlopeAt } from "../../../core/circular/bessel.ts";
import { logIntegral } from "../../../core/stats/quadrature.ts";
import { LOG_TWO_PI, logSumExp } from "../../../core/stats/special.ts";
import { mean } from "../../../core/stats/summary.ts";
import type { Design } from "./design.ts";
import { evenlySpaced } from "./equality.ts";
import {
  type Regression,
  type Unknowns,
  forEachResidual,
  totalCosine,
  weightOf,
} from "./likelihood.ts";
import type { Stored } from "./parameters.ts";

/** Rows × draws that the criteria may spend, and the draws that they use whatever those cost. */
const WORK = 3e7;
const FEWEST_DRAWS = 400;
const MODE_DRAWS = 400;

/** Posterior means, and mean directions of the offsets. */
export function estimatesOf(draws: Unknowns[]): Unknowns {
  const [{ effects, offsets }] = draws;
  return {
    effects: effects.map((_, k) => mean(draws.map((draw) => draw.effects[k]))),
    offsets: offsets.map((_, k) => resultant(draws.map((draw) => draw.offsets[k])).direction),
    kappa: mean(draws.map((draw) => draw.kappa)),
  };
}

export function informationCriteria(design: Design, all: Unknowns[], estimates: Unknowns) {
  const count = design.rows.length;
  const draws = evenlySpaced(all, Math.max(FEWEST_DRAWS, Math.floor(WORK / count)));
  const logConstant = ({ kappa }: Unknowns): number => -logBesselI0(kappa) - LOG_TWO_PI;
  // Each row's log densities are accumulated as differences from its value at the estimates.
  const fitted = new Float64Array(count).fill(logConstant(estimates));
  forEachResidual(design, estimates, (row, cos) => (fitted[row] += estimates.kappa * cos));
  const [sums, squares, densities] = [0, 1, 2].map(() => new Float64Array(count));
  const highest = new Float64Array(count).fill(-Infinity);
  for (const draw of draws) {
    const constant = logConstant(draw);
    forEachResidual(design, draw, (row, cos) => {
      const gap = draw.kappa * cos + constant - fitted[row];
      sums[row] += gap;
      squares[row] += gap * gap;
      if (gap > highest[row]) {
        densities[row] = 1 + densities[row] * Math.exp(highest[row] - gap);
        highest[row] = gap;
      } else densities[row] += Math.exp(gap - highest[row]);
    });
  }
  let [logLikelihood, dicParameters, waicParameters, predictive] = [0, 0, 0, 0];
  for (let row = 0; row < count; row++) {
    logLikelihood += fitted[row];
    dicParameters -= (2 * sums[row]) / draws.length;
    waicParameters += (squares[row] - sums[row] ** 2 / draws.length) / (draws.length - 1);
    predictive += fitted[row] + highest[row] + Math.log(densities[row] / draws.length);
  }
  return {
    logLikelihood,
    dic: 2 * (dicParameters - logLikelihood),
    dicParameters,
    waic: 2 * (waicParameters - predictive),
    waicParameters,
  };
}

/**
 * The top of the mean of κ's conditional densities, exp(Cκ) / I₀(κ)ⁿ. There n A(κ) is the mean of
 * the draws' C, each weighted by its density, and iterating that equation climbs to it.
 */
export function kappaMode(model: Regression, draws: Stored[], start: number): number {
  const weight = weightOf(model);
  const cosines = evenlySpaced(draws, MODE_DRAWS).map(({ levelSums, offsets }) =>
    totalCosine(model.design, levelSums, offsets),
  );
  const logIntegrals = cosines.map((sum) => {
    const top = concentrationAt(sum / weight);
    const end = top + 10 / Math.sqrt(weight * resultantSlopeAt(top)) + 40 / (weight - sum);
    return logIntegral((kappa) => sum * kappa - weight * logBesselI0(kappa), 0, end).value;
  });
  let mode = start;
  for (
    let round = 0, before = Infinity;
    round < 500 && Math.abs(mode / before - 1) > 1e-6;
    round++
  ) {
    const heights = cosines.map((sum, k) => sum * mode - logIntegrals[k]);
    const total = logSumExp(heights);
    const shares = heights.map((height) => Math.exp(height - total));
    const expected = mean(cosines.map((sum, k) => sum * shares[k])) / mean(shares);
    [before, mode] = [mode, concentrationAt(expected / weight)];
  }
  return mode;
}

/** The shortest interval that holds 95 % of the draws. */
export function shortestInterval(draws: Float64Array): [number, number] {
  const sorted = draws.toSorted();
  const span = Math.ceil(0.95 * sorted.length) - 1;
  let best = 0;
  for (let k = 1; k + span < sorted.length; k++)
    if (sorted[k + span] - sorted[k] < sorted[best + span] - sorted[best]) best = k;
  return [sorted[best], sorted[best + span]];
}
