// Each date's spatial field η at the stations, given the coefficients. It is drawn from its prior
// and then corrected: η = η* + ση² S Q_t (y − v − η* − ε*) has the conditional distribution.
import { NumericalError } from "../../../core/errors.ts";
import { multiply } from "../../../core/linalg/product.ts";
import { addScaled } from "../../../core/linalg/vector.ts";
import type { Rng } from "../../../core/random/rng.ts";
import type { Design } from "./design.ts";
import type { Unknowns } from "./latent.ts";
import { Precision } from "./patterns.ts";
import { responseCovariance } from "./priors.ts";

/** Writes times × stations to `out`, given S and its factor. */
export type FieldSampler = (
  unknowns: Unknowns,
  correlation: Float64Array,
  factor: Float64Array,
  rng: Rng,
  out: Float64Array,
) => void;

/** At a time that is not among the design's dates, the field keeps its prior. */
export function createFieldSampler(design: Design, timeIndices: Int32Array): FieldSampler {
  const n = design.stations.length;
  const times = timeIndices.length;
  const slotOf = new Map(Array.from(timeIndices, (t, slot) => [t, slot]));
  const dates = [...design.dates.keys()].filter((date) => slotOf.has(design.dates[date]));
  const slots = dates.map((date) => slotOf.get(design.dates[date])!);
  const misfit = new Float64Array(dates.length * n);
  const weighted = new Float64Array(dates.length * n);
  const runs = design.patterns.flatMap((pattern) => {
    const before = (end: number): number => dates.filter((date) => date < end).length * n;
    const ends = [before(pattern.first), before(pattern.first + pattern.count)];
    if (ends[0] === ends[1]) return [];
    return { pattern, from: misfit.subarray(...ends), to: weighted.subarray(...ends) };
  });
  const precision = new Precision(
    n,
    runs.map((run) => run.pattern),
  );
  const covariance = new Float64Array(n * n);
  const normals = new Float64Array(times * n);

  return (unknowns, correlation, factor, rng, out) => {
    const { fieldVariance, noiseVariance } = unknowns.hyper;
    const scale = Math.sqrt(fieldVariance);
    multiply(rng.normals(normals), factor, times, n, n, { transposeB: true, scale, out });
    if (dates.length === 0) return;
    const noiseSd = Math.sqrt(noiseVariance);
    for (let row = 0; row < dates.length; row++) {
      for (let i = 0; i < n; i++) {
        misfit[row * n + i] = -out[slots[row] * n + i] - noiseSd * rng.normal();
      }
      addResiduals(design, unknowns, dates[row], misfit, row * n);
    }
    const ready = precision.set(responseCovariance(correlation, n, unknowns.hyper, covariance));
    precision.begin(misfit, dates.length, weighted);
    for (const { pattern, from, to } of runs) {
      if (!ready || !precision.select(pattern)) {
        throw new NumericalError("The stations' covariance is not positive definite.");
      }
      precision.finish(pattern, from, from.length / n, to);
    }
    multiply(weighted, correlation, dates.length, n, n, { out: weighted });
    for (let row = 0; row < dates.length; row++) {
      addScaled(out, fieldVariance, weighted, n, slots[row] * n, row * n);
    }
  };
}

/** Adds y − v on one date. What it adds at a gap does not matter, since Q is zero there. */
function addResiduals(
  { rows, terms, stations, constant, spatial, dynamic, phaseIndices }: Design,
  { constants, surfaces, path }: Unknowns,
  date: number,
  out: Float64Array,
  at: number,
): void {
  const n = stations.length;
  const first = date * (terms.length + 1) * n;
  addScaled(out, 1, rows, n, at, first + terms.length * n);
  constant.forEach((term, k) => addScaled(out, -constants[k], rows, n, at, first + term * n));
  dynamic.forEach((term, k) => {
    addScaled(out, -path[phaseIndices[date] * dynamic.length + k], rows, n, at, first + term * n);
  });
  spatial.forEach((term, k) => {
    for (let i = 0; i < n; i++) out[at + i] -= surfaces[k * n + i] * rows[first + term * n + i];
  });
}
