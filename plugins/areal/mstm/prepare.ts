import { InputError } from "../../../core/errors.ts";
import type { Dataset, Times, Transform } from "../../../core/plugin/data.ts";
import type { Sites } from "../../../core/spatial/sites.ts";
import { type Scale, UNSCALED, scaleOf } from "../../../core/stats/regression.ts";
import { counted, listed } from "../../../core/wording.ts";
import { type Basis, type Neighbourhood, basisOf, defaultRank, neighbourhoodOf } from "./basis.ts";
import { type Term, averageOverTime, termsOf } from "./covariates.ts";
import { errorVariancesOf } from "./error-variances.ts";
import type { Settings } from "./options.ts";
import { type WeakPatterns, weakPatternsOf } from "./weak-patterns.ts";
import type { Variable } from "./variable.ts";

export interface Prepared {
  units: string[];
  sites: Sites;
  times: Times;
  transform: Transform;
  areaCount: number;
  timeCount: number;
  variables: Variable[];
  terms: Term[];
  neighbourhood: Neighbourhood;
  basis: Basis;
  /** For each variable. */
  weakPatterns: WeakPatterns[];
  settings: Settings;
  imputedVariances: number;
  warnings: string[];
}

export function prepare(data: Dataset, settings: Settings): Prepared {
  const { units, sites, shapes, times, transform } = data;
  if (!shapes || !sites) {
    throw new InputError(
      "This model needs areas, and the data have no polygons. Join the table to a polygon layer.",
    );
  }
  const areaCount = units.length;
  const timeCount = times.values.length;
  const cells = areaCount * timeCount;
  const warnings: string[] = [];
  const errors = errorVariancesOf(data, warnings);
  const variables = data.variables.map((name, l): Variable => {
    const response = data.response.subarray(l * cells, (l + 1) * cells);
    const { observedTimes, isRepeated } = coverageOf(name, response, areaCount);
    const scale: Scale = settings.standardise ? scaleOf(name, response) : UNSCALED;
    return {
      name,
      scale,
      response: response.map((z) => (z - scale.centre) / scale.spread),
      errorVariances: errors.values
        .subarray(l * cells, (l + 1) * cells)
        .map((v) => v / scale.spread ** 2),
      hasErrors: errors.given[l],
      observedTimes,
      hasAreaEffect: settings.areaEffect && isRepeated,
    };
  });
  for (const variable of variables) checkEmptyTimes(variable, times, settings, warnings);

  const neighbourhood = neighbourhoodOf(shapes, sites, settings);
  const terms = termsOf(data, neighbourhood.graph, settings.standardise, warnings);
  const confounders = settings.orthogonalTo === "covariates" ? terms : [];
  const basis = basisOf(
    neighbourhood.graph,
    confounders.map((term) => averageOverTime(term, areaCount)),
    settings.rank ?? defaultRank(areaCount),
    settings.standardise,
  );
  warnings.push(...mapWarnings(neighbourhood, basis, settings));
  return {
    units,
    sites,
    times,
    transform,
    areaCount,
    timeCount,
    variables,
    terms,
    neighbourhood,
    basis,
    weakPatterns: variables.map((variable) => weakPatternsOf(variable, basis, areaCount)),
    settings,
    imputedVariances: errors.imputed,
    warnings,
  };
}

/** A lasting effect can be told from a passing one only if some area is observed twice. */
function coverageOf(
  name: string,
  response: Float64Array,
  areas: number,
): { observedTimes: number[]; isRepeated: boolean } {
  const times = new Set<number>();
  const counts = new Int32Array(areas);
  for (const [cell, value] of response.entries()) {
    if (Number.isNaN(value)) continue;
    times.add(Math.floor(cell / areas));
    counts[cell % areas]++;
  }
  if (times.size === 0) {
    throw new InputError(
      `"${name}" has no value to fit. Leave it out, or hold fewer of its rows out.`,
    );
  }
  return { observedTimes: [...times], isRepeated: counts.some((count) => count > 1) };
}

function checkEmptyTimes(
  { name, observedTimes }: Variable,
  times: Times,
  settings: Settings,
  warnings: string[],
): void {
  const empty = times.labels.filter((_, t) => !observedTimes.includes(t));
  if (empty.length === 0) return;
  const consequence =
    settings.trend === "walk"
      ? "Its overall level there is carried from the other times, so those estimates are the least certain. Add data for them if you can."
      : 'With independent levels nothing is known of its level there. Set "trend" to "walk".';
  warnings.push(
    `"${name}" has no value at ${counted(empty.length, "time")} (${listed(empty, 4)}). ${consequence}`,
  );
}

function mapWarnings(
  { graph, parts, links }: Neighbourhood,
  { rank }: Basis,
  settings: Settings,
): string[] {
  const warnings: string[] = [];
  const alone = parts.filter((size) => size === 1).length;
  if (graph.size > 1 && 2 * alone > graph.size) {
    warnings.push(
      `${counted(alone, "area")} of ${graph.size} touch no other. If their boundaries were drawn with gaps, set "snapMetres" to the width of the gaps.`,
    );
  } else if (alone > 0 && links.length === 0) {
    warnings.push(
      `Nothing is borrowed from neighbours for ${counted(alone, "island")}. Set "islands" to "join" to link them to the map.`,
    );
  }
  if (rank === 0 && settings.rank !== 0) {
    warnings.push(
      "The map is too small or too broken to have a smooth pattern, so areas borrow from the overall level and not from their neighbours. Use more, or smaller, areas for spatial smoothing.",
    );
  } else if (settings.rank !== undefined && rank !== settings.rank) {
    warnings.push(
      `The fit uses ${counted(rank, "map pattern")}, not ${settings.rank}: the map has no more that are smooth, or some that are equally smooth must stay together. Set "rank" to ${rank} for the same fit.`,
    );
  }
  return warnings;
}
