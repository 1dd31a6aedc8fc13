// The design: one standardised term for each numeric covariate, and for each category but the first.
import { InputError } from "../../../core/errors.ts";
import type { Column, Dataset } from "../../../core/plugin/data.ts";
import { type Graph, neighboursOf } from "../../../core/spatial/graph.ts";
import { orthonormalColumns } from "../../../core/spatial/moran.ts";
import { type Scale, UNSCALED, scaleOf } from "../../../core/stats/regression.ts";
import { mean, present, variance } from "../../../core/stats/summary.ts";
import { counted, listed } from "../../../core/wording.ts";

/** More than this are labels, such as a key, and no covariate. */
const MOST_CATEGORIES = 100;

interface Source {
  name: string;
  /** Its place among the covariates. */
  column: number;
  /** For a category's indicator: the category, and all those that occur beside a response. */
  category?: { level: string; fitted: string[] };
}

export interface Term extends Source {
  scale: Scale;
  /** times × areas, standardised and complete. */
  values: Float64Array;
  /** The same shape: the error variance of a value that was filled in, and otherwise 0. */
  doubts: Float64Array;
  /** The mean square of a change from one time to the next. */
  stepVariance: number;
}

export function termsOf(
  data: Dataset,
  graph: Graph,
  standardise: boolean,
  warnings: string[],
): Term[] {
  const cells = data.times.values.length * data.units.length;
  const isFitted = new Uint8Array(cells);
  for (const [at, value] of data.response.entries())
    if (!Number.isNaN(value)) isFitted[at % cells] = 1;
  const fitted = (values: Float64Array): Float64Array => values.filter((_, cell) => isFitted[cell]);

  const terms = data.columns.covariates.flatMap((column, index) => {
    const ofColumn = sourcesOf(column, index, fitted(column.values)).map((source) => {
      const raw = readTerm(source, column);
      const own = scaleOf(source.name, fitted(raw));
      const scale = standardise ? own : UNSCALED;
      const values = raw.map((x) => (x - scale.centre) / scale.spread);
      return { ...source, scale, ...completed(values, graph) };
    });
    const unknown = readTerm(ofColumn[0], column).filter(Number.isNaN).length;
    if (unknown > 0) {
      const cause = column.levels ? "unknown, or a category that has no response," : "unknown";
      warnings.push(
        `"${column.name}" is ${cause} in ${counted(unknown, "cell")} to be predicted. There it is taken from the area's nearest time, or else from its neighbours, and the intervals are wider for it. Supply the values for better estimates.`,
      );
    }
    return ofColumn;
  });
  refuseDependent(
    terms.map((term) => term.name),
    terms.map((term) => fitted(term.values)),
  );
  return terms;
}

function sourcesOf({ name, levels }: Column, column: number, beside: Float64Array): Source[] {
  if (!levels) return [{ name, column }];
  const seen = new Set(beside);
  const fitted = levels.filter((_, index) => seen.has(index));
  if (fitted.length < 2 || fitted.length > MOST_CATEGORIES) {
    throw new InputError(
      `"${name}" has ${counted(fitted.length, "category", "categories")} among the rows to be fitted. A covariate needs 2 to ${MOST_CATEGORIES}: choose another field, or merge its categories.`,
    );
  }
  return fitted
    .slice(1)
    .map((level) => ({ name: `${name}=${level}`, column, category: { level, fitted } }));
}

/** A term's values in the user's units; NaN where they are not known. */
export function readTerm({ category }: Source, { values, levels }: Column): Float64Array {
  if (!category) return values;
  const codes = (levels ?? []).map((level) =>
    category.fitted.includes(level) ? Number(level === category.level) : NaN,
  );
  return values.map((index) => codes[index] ?? NaN);
}

function refuseDependent(names: string[], columns: Float64Array[]): void {
  if (columns.length === 0) return;
  const dependent = orthonormalColumns([columns[0].map(() => 1), ...columns]).indexOf(null) - 1;
  if (dependent < 0) return;
  throw new InputError(
    `"${names[dependent]}" follows exactly from the covariates before it (${listed(names.slice(0, dependent))}), so their effects cannot be told apart. Leave one of them out.`,
  );
}

/** The fit does not rest on what is filled in here: no response stands beside it. */
function completed(
  known: Float64Array,
  graph: Graph,
): Pick<Term, "values" | "doubts" | "stepVariance"> {
  const areas = graph.size;
  const values = known.slice();
  const doubts = new Float64Array(known.length);
  const totalVariance = variance(present(known));
  const stepVariance = meanStepSquare(known, areas);
  const lags = known.map((x) => (Number.isNaN(x) ? Infinity : 0));
  const carry = (from: number, to: number): void => {
    if (lags[from] + 1 >= lags[to]) return;
    lags[to] = lags[from] + 1;
    values[to] = values[from];
    doubts[to] = Math.min(2 * totalVariance, lags[to] * stepVariance);
  };
  for (let cell = areas; cell < known.length; cell++) carry(cell - areas, cell);
  for (let cell = known.length - 1; cell >= areas; cell--) carry(cell, cell - areas);
  for (let start = 0; start < known.length; start += areas) {
    fillFromNeighbours(
      values.subarray(start, start + areas),
      doubts.subarray(start, start + areas),
      graph,
    );
  }
  return { values, doubts, stepVariance };
}

/** For each step, between an area's successive known values; 0 if no area has two. */
function meanStepSquare(known: Float64Array, areas: number): number {
  let squares = 0;
  let steps = 0;
  for (let i = 0; i < areas; i++) {
    for (let cell = i, last = -1; cell < known.length; cell += areas) {
      if (Number.isNaN(known[cell])) continue;
      if (last >= 0) {
        squares += (known[cell] - known[last]) ** 2;
        steps += (cell - last) / areas;
      }
      last = cell;
    }
  }
  return steps > 0 ? squares / steps : 0;
}

/** The mean of the known neighbours, or of the whole map, with that rule's error on known areas. */
function fillFromNeighbours(values: Float64Array, doubts: Float64Array, graph: Graph): void {
  const known = present(values);
  if (known.length === values.length) return;
  const overall = mean(known);
  const spread = variance(known, overall) || 0;
  const nearby = values.map((_, i) =>
    mean(present(Float64Array.from(neighboursOf(graph, i), (other) => values[other]))),
  );
  const errors = present(values.map((x, i) => (x - nearby[i]) ** 2));
  const nearbyDoubt = errors.length > 0 ? mean(errors) : spread;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isNaN(values[i])) continue;
    const isAlone = Number.isNaN(nearby[i]);
    values[i] = isAlone ? overall : nearby[i];
    doubts[i] = isAlone ? spread : nearbyDoubt;
  }
}

export function averageOverTime({ values }: Term, areas: number): Float64Array {
  const averages = new Float64Array(areas);
  for (const [cell, value] of values.entries())
    averages[cell % areas] += (value * areas) / values.length;
  return averages;
}
