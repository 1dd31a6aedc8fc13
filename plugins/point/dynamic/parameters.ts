// The names and the order of what a draw holds.
import { multiply } from "../../../core/linalg/product.ts";
import type { Parameter } from "../../../core/plugin/model.ts";
import type { Groups } from "./dates.ts";
import type { Prepared } from "./prepare.ts";

/** One draw's parameters. The last three have a value for each group of dates. */
export interface Values {
  /** dates × terms */
  coefficients: Float64Array;
  /** Σ_η: terms × terms. */
  driftCovariance: Float64Array;
  noiseVariances: Float64Array;
  spatialVariances: Float64Array;
  rangesKm: Float64Array;
}

/** "rangeKm[2000-01]", or the bare name for a shared value or for data with no dates. */
export function nameAt({ dates }: Prepared, name: string, t: number): string {
  return dates.times.labels[t] ? `${name}[${dates.times.labels[t]}]` : name;
}

export function parameters(model: Prepared): Parameter[] {
  const { terms, dates, space } = model;
  const dated = (name: string, label: string, t: number, detail: boolean) => ({
    name: nameAt(model, name, t),
    label: dates.times.labels[t] ? `${label}, ${dates.times.labels[t]}` : label,
    detail,
  });
  const each = ({ owners }: Groups, name: string, label: string) =>
    owners.map((t) => dated(name, label, t, owners.length > 2));
  const drift = terms.flatMap((term, a) =>
    terms.slice(0, a + 1).map((other, b) =>
      a === b
        ? { name: `driftVariance[${term}]`, label: `variance of a step in ${term}` }
        : {
            name: `driftCovariance[${other},${term}]`,
            label: `covariance of steps in ${other} and ${term}`,
            detail: true,
          },
    ),
  );
  return [
    ...dates.observed.flatMap((_, t) =>
      terms.map((term, j) => dated(term, j ? `effect of ${term}` : term, t, dates.count > 1)),
    ),
    ...drift,
    ...each(dates.noiseGroups, "noiseVariance", "noise variance"),
    ...(space ? each(dates.spatialGroups, "spatialVariance", "spatial variance") : []),
    ...(space ? each(dates.spatialGroups, "rangeKm", "spatial range (km)") : []),
  ];
}

/** The matrix that takes coefficients of standardised terms to the user's units, or back. */
function rescaling({ scales }: Prepared, back: boolean): Float64Array {
  const terms = scales.length;
  const matrix = new Float64Array(terms * terms);
  for (const [j, { centre, spread }] of scales.entries()) {
    matrix[j] = back ? centre : -centre / spread;
    matrix[j * terms + j] = back ? spread : 1 / spread;
  }
  return matrix;
}

function rescale(model: Prepared, values: Values, back: boolean): Values {
  const terms = model.terms.length;
  const matrix = rescaling(model, back);
  const apply = (rows: Float64Array) =>
    multiply(rows, matrix, rows.length / terms, terms, terms, { transposeB: true });
  return {
    ...values,
    coefficients: apply(values.coefficients),
    driftCovariance: multiply(matrix, apply(values.driftCovariance), terms, terms, terms),
  };
}

/** From the standardised scale to the order of `parameters`, in the user's units. */
export function pack(model: Prepared, standardised: Values): Float64Array {
  const terms = model.terms.length;
  const values = rescale(model, standardised, false);
  return Float64Array.from([
    ...values.coefficients,
    ...values.driftCovariance.filter((_, at) => at % terms <= Math.floor(at / terms)),
    ...values.noiseVariances,
    ...values.spatialVariances,
    ...values.rangesKm,
  ]);
}

/** The inverse of `pack`. */
export function unpack(model: Prepared, packed: Float64Array): Values {
  const { dates, space } = model;
  const terms = model.terms.length;
  let at = 0;
  const take = (count: number) => packed.subarray(at, (at += count));
  const coefficients = take(dates.count * terms);
  const driftCovariance = new Float64Array(terms * terms);
  for (let a = 0; a < terms; a++) {
    for (let b = 0; b <= a; b++) {
      driftCovariance[a * terms + b] = driftCovariance[b * terms + a] = packed[at++];
    }
  }
  const noiseVariances = take(dates.noiseGroups.owners.length);
  const groups = space ? dates.spatialGroups.owners.length : 0;
  const spatial = { spatialVariances: take(groups), rangesKm: take(groups) };
  return rescale(model, { coefficients, driftCovariance, noiseVariances, ...spatial }, true);
}
