import { InputError } from "../../../core/errors.ts";
import { multiplier } from "../../../core/linalg/product.ts";
import type { Targets } from "../../../core/plugin/data.ts";
import type { Predictor, Surface } from "../../../core/plugin/model.ts";
import { TRANSFORMS } from "../../../core/plugin/transform.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { drawGivenObservation } from "./collapsed.ts";
import { type Term, readTerm } from "./covariates.ts";
import { advance } from "./dynamics.ts";
import { hasWalk } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { type Unknowns, emptyUnknowns, unpack } from "./state.ts";
import type { Variable } from "./variable.ts";

/** Whether observed values are returned as they are, with no uncertainty. */
export function isKeptExact(model: Prepared, variable: Variable): boolean {
  return !variable.hasErrors && model.settings.withoutErrors === "exact";
}

/** Where the estimates only repeat the data, the smooth part μ is mapped too, in the data's units. */
export function surfaces(model: Prepared): Surface[] {
  return model.variables
    .filter((variable) => isKeptExact(model, variable))
    .map(({ name }) => ({
      name: model.variables.length > 1 ? `smooth_${name}` : "smooth",
      label: `${name}, smoothed`,
    }));
}

export function predictor(model: Prepared, targets: Targets): Predictor {
  if (targets.timeIndices.includes(-1) && !hasWalk(model)) {
    throw new InputError(
      model.timeCount === 1
        ? "The data have a single time, which says nothing of change. Fit two times or more to forecast."
        : 'Independent levels say nothing of the future. Fit again with "trend" set to "walk" to forecast.',
    );
  }
  const { areaCount, variables, terms, basis } = model;
  const { count, units, timeIndices } = targets;
  const times = timeIndices.length;
  const length = variables.length * times;
  const width = 1 + basis.rank;
  const rows = new Float64Array(count * width);
  for (const [i, unit] of units.entries())
    rows.set(basis.functions.subarray(unit * width, (unit + 1) * width), i * width);
  const expand = multiplier(rows, count, width);
  const design = terms.map((term) => termAt(model, term, targets));
  const unknowns = emptyUnknowns(model);
  const weights = new Float64Array(width * length);
  const field = new Float64Array(count * length);
  const undo = TRANSFORMS[model.transform].backward;

  return (draw, { shared, local }, out) => {
    unpack(draw, unknowns);
    weightsAt(model, unknowns, targets, shared, weights);
    expand(weights, length, { out: field });
    for (const term of design) term.redraw(local);
    let surface = 0;
    for (const [l, variable] of variables.entries()) {
      const { response, errorVariances } = variable;
      const { centre, spread } = variable.scale;
      const smooth = isKeptExact(model, variable) ? out.surfaces[surface++] : undefined;
      const isNoisy = !variable.hasErrors && !isKeptExact(model, variable);
      const fineVariance = unknowns.fineVariances[l];
      const fineSd = Math.sqrt(fineVariance);
      for (let t = 0; t < times; t++) {
        const isForecast = timeIndices[t] < 0;
        const row = (isForecast ? model.timeCount - 1 : timeIndices[t]) * areaCount;
        for (let i = 0; i < count; i++) {
          const cell = t * count + i;
          let mean =
            field[i * length + l * times + t] + unknowns.areaEffects[l * areaCount + units[i]];
          for (let k = 0; k < design.length; k++)
            mean += unknowns.slopes[l * design.length + k] * design[k].values[cell];
          const z = isForecast || isNoisy ? NaN : response[row + units[i]];
          const v = errorVariances[row + units[i]];
          const y = Number.isNaN(z)
            ? mean + fineSd * local.normal()
            : drawGivenObservation(mean, fineVariance, z, v, local);
          const at = l * times * count + cell;
          out.value[at] = centre + spread * (isNoisy ? mean : y);
          out.observation[at] = centre + spread * (v > 0 ? y + Math.sqrt(v) * local.normal() : y);
          if (smooth) smooth[cell] = undo(centre + spread * mean);
        }
      }
    }
  };
}

/** (1 + rank) × variables × the targets' times: stored weights, or the last ones run forward. */
function weightsAt(
  model: Prepared,
  unknowns: Unknowns,
  { times, timeIndices }: Targets,
  rng: Rng,
  out: Float64Array,
): void {
  const { timeCount } = model;
  const latest = new Float64Array(unknowns.weights.length / timeCount);
  for (let k = 0; k < latest.length; k++) latest[k] = unknowns.weights[(k + 1) * timeCount - 1];
  let reached = model.times.values[timeCount - 1];
  for (const [t, index] of timeIndices.entries()) {
    if (index < 0) {
      advance(model, unknowns, latest, times[t] - reached, rng);
      reached = times[t];
    }
    for (let k = 0; k < latest.length; k++)
      out[k * times.length + t] = index < 0 ? latest[k] : unknowns.weights[k * timeCount + index];
  }
}

/** A term at the targets. Where it is unknown, `redraw` scatters it round the value filled in. */
function termAt(
  model: Prepared,
  term: Term,
  targets: Targets,
): { values: Float64Array; redraw(rng: Rng): void } {
  const last = model.timeCount - 1;
  const given = readTerm(term, targets.columns.covariates[term.column]);
  const values = given.map((x) => (x - term.scale.centre) / term.scale.spread);
  const unknown = Array.from(values.keys())
    .filter((cell) => Number.isNaN(values[cell]))
    .map((cell) => {
      const t = Math.floor(cell / targets.count);
      const ahead = Math.max(0, targets.times[t] - model.times.values[last]);
      const from =
        (ahead > 0 ? last : targets.timeIndices[t]) * model.areaCount +
        targets.units[cell % targets.count];
      return {
        cell,
        centre: term.values[from],
        sd: Math.sqrt(term.doubts[from] + ahead * term.stepVariance),
      };
    });
  return {
    values,
    redraw(rng) {
      for (const { cell, centre, sd } of unknown) values[cell] = centre + sd * rng.normal();
    },
  };
}
