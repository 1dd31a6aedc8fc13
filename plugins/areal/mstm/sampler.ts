import { identity, multiplier } from "../../../core/linalg/product.ts";
import { addScaled } from "../../../core/linalg/vector.ts";
import type { Sampler, Sampling } from "../../../core/plugin/model.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { mean, present, variance } from "../../../core/stats/summary.ts";
import { centredSteps } from "./centred.ts";
import {
  type Observations,
  drawAreaEffects,
  drawAreaVariance,
  drawCompletedTable,
  drawFineVariance,
  drawWeakPatterns,
  observationsOf,
  refresh,
} from "./collapsed.ts";
import { drawFieldPrior, drawTrendVariances } from "./dynamics.ts";
import { hasPersistence, reportedParameters } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { type State, emptyUnknowns, pack } from "./state.ts";
import { informationShares } from "./variable.ts";

/** A cell costs about 100 + rank in a sweep. This much work for each draw goes unnoticed. */
const CHEAP_WORK = 3e6;

/** The less the data say of the completed table, the more sweeps a draw needs. */
export function sampling(model: Prepared): Sampling {
  const share = Math.min(
    ...model.variables.map((variable) => mean(informationShares(variable, model.areaCount))),
  );
  const work =
    model.variables.length * model.timeCount * model.areaCount * (100 + model.basis.rank);
  const thin = Math.min(10, Math.ceil(Math.max(3, 1.5 / share, CHEAP_WORK / work)));
  return { chains: 2, warmup: 100 * thin, draws: 500, thin };
}

export function sampler(model: Prepared): Sampler<State> {
  const centred = centredSteps(model);
  const observations = model.variables.map((_, l) => observationsOf(model, l));
  const rebuildMeans = meanBuilder(model, observations);
  const reported = reportedParameters(model);
  return {
    init: (rng) => startingState(model, rng),
    step(state, rng) {
      centred.projectTable(state);
      centred.drawSlopes(state, rng); // weights and area effects integrated out,
      centred.drawPersistence(state, rng); // here too
      centred.drawWeights(state, rng);
      drawTrendVariances(model, state, rng);
      drawFieldPrior(model, state, rng);
      rebuildMeans(state);
      for (const data of observations) {
        drawAreaVariance(model, state, data, rng); // the completed table is integrated out from here,
        drawAreaEffects(model, state, data, rng);
        drawWeakPatterns(model, state, data, rng);
        drawFineVariance(model, state, data, rng);
        drawCompletedTable(model, state, data, rng); // so it must be redrawn last
      }
    },
    draw: (state) => ({
      parameters: Float64Array.from(reported, (parameter) => parameter.read(state)),
      latent: pack(state),
    }),
  };
}

/** Sets each variable's mean to X β + S η, and its residuals to match. */
export function meanBuilder(model: Prepared, observations: Observations[]): (state: State) => void {
  const { areaCount, timeCount, terms, basis } = model;
  const length = observations.length * timeCount;
  const expand = multiplier(basis.functions, areaCount, 1 + basis.rank);
  const field = new Float64Array(areaCount * length);
  return (state) => {
    expand(state.weights, length, { out: field });
    for (const data of observations) {
      for (let t = 0, cell = 0; t < timeCount; t++) {
        for (let at = data.variable * timeCount + t; at < field.length; at += length)
          data.mean[cell++] = field[at];
      }
      for (const [k, term] of terms.entries())
        addScaled(data.mean, state.slopes[data.variable * terms.length + k], term.values);
      refresh(model, state, data);
    }
  };
}

/** Variances spread over a factor of 20 or so, and gaps filled with noise. */
function startingState(model: Prepared, rng: Rng): State {
  const count = model.variables.length;
  const cells = model.timeCount * model.areaCount;
  const state = {
    ...emptyUnknowns(model),
    fieldCovariance: identity(count),
    completed: new Float64Array(count * cells),
  };
  if (hasPersistence(model)) state.persistence[0] = 0.95 * rng.uniform();
  for (const [l, { response }] of model.variables.entries()) {
    const observed = present(response);
    const centre = mean(observed);
    const total = variance(observed, centre) || 1;
    const part = (): number => total * Math.exp(-3 * rng.uniform());
    state.fineVariances[l] = part();
    state.areaVariances[l] = part();
    state.trendVariances[l] = part();
    state.fieldCovariance[l * count + l] = part();
    state.completed.set(
      response.map((z) => (Number.isNaN(z) ? centre + Math.sqrt(total) * rng.normal() : z)),
      l * cells,
    );
  }
  return state;
}
