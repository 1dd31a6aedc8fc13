// Every cell needs a sampling variance: an observed one for the fit, and any other for the interval
// of a new observation.
import { InputError } from "../../../core/errors.ts";
import type { Dataset } from "../../../core/plugin/data.ts";
import { leastSquares } from "../../../core/stats/regression.ts";
import { mean, present } from "../../../core/stats/summary.ts";
import { counted } from "../../../core/wording.ts";

/** Areas needed to regress one variable's variances on the others'. */
const FEWEST_FOR_REGRESSION = 10;

export interface ErrorVariances {
  /** variables × times × areas, complete. All 0 for a variable that has none. */
  values: Float64Array;
  /** For each variable, whether any was given. */
  given: boolean[];
  /** How many were imputed beside an observed value. */
  imputed: number;
}

export function errorVariancesOf(data: Dataset, warnings: string[]): ErrorVariances {
  const { variance, response, variables, units, times } = data;
  const values = new Float64Array(response.length);
  if (!variance) return { values, given: variables.map(() => false), imputed: 0 };
  const areas = units.length;
  const cells = areas * times.labels.length;
  const place = (cell: number): string =>
    [units[cell % areas], times.labels[Math.floor(cell / areas)]].filter(Boolean).join(", ");
  const slices = variables.map((_, l) => variance.subarray(l * cells, (l + 1) * cells));
  const areaLogs = slices.map((slice) => meanLogs(slice, areas));
  let imputed = 0;

  const given = slices.map((slice, l) => {
    const name = variables[l];
    const bad = slice.findIndex((v) => v < 0 || v === Infinity);
    if (bad >= 0) {
      throw new InputError(
        `The error variance of "${name}" is ${slice[bad]} at ${place(bad)}. Correct it, or leave it empty.`,
      );
    }
    if (slice.every(Number.isNaN)) {
      warnings.push(
        `"${name}" has no margins of error, so its sampling error is counted as fine-scale variation. Supply them to tell the two apart.`,
      );
      return false;
    }
    const lacking = Array.from(slice.keys()).filter(
      (cell) => Number.isNaN(slice[cell]) && !Number.isNaN(response[l * cells + cell]),
    );
    if (!slice.some((v) => v > 0)) {
      if (lacking.length === 0) return true;
      throw new InputError(
        `"${name}" has no margin of error at ${place(lacking[0])}, and all its others are zero, so none can be imputed. Supply the missing ones, or fit without margins.`,
      );
    }
    const guesses = guessesByArea(areaLogs, l, mean(present(slice)));
    values.set(
      slice.map((v, cell) => (Number.isNaN(v) ? guesses[cell % areas] : v)),
      l * cells,
    );
    imputed += lacking.length;
    if (lacking.length > 0) {
      warnings.push(
        `"${name}" has ${counted(lacking.length, "value")} with no margin of error (first: ${place(lacking[0])}). Each margin is imputed from the area's other times or variables, or else is the variable's average. Supply them if you can.`,
      );
    }
    return true;
  });
  return { values, given, imputed };
}

/** Each area's mean log variance over time; NaN where it has none above zero. */
function meanLogs(slice: Float64Array, areas: number): Float64Array {
  const sums = new Float64Array(areas);
  const counts = new Float64Array(areas);
  for (const [cell, v] of slice.entries()) {
    if (!(v > 0)) continue;
    sums[cell % areas] += Math.log(v);
    counts[cell % areas]++;
  }
  return sums.map((sum, i) => sum / counts[i]);
}

/** An area's own level; or else a regression on its other variables' levels, which reflect its size. */
function guessesByArea(areaLogs: Float64Array[], variable: number, average: number): Float64Array {
  const own = areaLogs[variable];
  const others = areaLogs.filter((_, l) => l !== variable);
  const centres = others.map((logs) => mean(present(logs)));
  const smallness = own.map((_, i) =>
    mean(present(Float64Array.from(others, (logs, l) => logs[i] - centres[l]))),
  );
  const both = Array.from(own.keys()).filter((i) => !Number.isNaN(own[i] + smallness[i]));
  const design = Float64Array.from(both.flatMap((i) => [1, smallness[i]]));
  const [intercept, slope] =
    both.length >= FEWEST_FOR_REGRESSION
      ? leastSquares(
          design,
          Float64Array.from(both, (i) => own[i]),
          both.length,
          2,
        ).coefficients
      : [NaN, NaN];
  return own.map(
    (log, i) => Math.exp(log) || Math.exp(intercept + slope * smallness[i]) || average,
  );
}
