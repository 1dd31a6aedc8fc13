// Equations 2 and 3 of Finley, Banerjee and Gelfand (2012): R̃ = A'A + E. With C C' = I + A E⁻¹ A'
// and B = E⁻¹ A' C'⁻¹, Woodbury's identity gives R̃⁻¹ = E⁻¹ − B B'.
import { cholesky, logDeterminant, solveLower, solveUpper } from "../../../core/linalg/cholesky.ts";
import { gram, identity, multiply, transpose } from "../../../core/linalg/product.ts";
import { dot } from "../../../core/linalg/vector.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { ScalarWalk } from "../../../core/statespace/scalar.ts";
import { basisAt, byRung, type Basis } from "./basis.ts";
import { stepAt, type Process, type Schedule } from "./process.ts";
import type { Space } from "./space.ts";

interface Factors {
  /** C */
  factor: Float64Array;
  /** B: stations × knots. */
  correction: Float64Array;
  /** B', in which products run faster. */
  projection: Float64Array;
  /** The diagonal of E⁻¹. */
  precisions: Float64Array;
  /** The variance of each station's step given all the others': 1 / the diagonal of R̃⁻¹. */
  ownVariances: Float64Array;
  logDeterminant: number;
}

function factorise({ loadings, remainders }: Basis, knots: number): Factors {
  const stations = remainders.length;
  const precisions = remainders.map((remainder) => 1 / remainder);
  const roots = precisions.map(Math.sqrt);
  const scaleColumns = () => {
    for (let at = 0; at < loadings.length; at += stations) {
      for (let i = 0; i < stations; i++) loadings[at + i] *= roots[i];
    }
  };
  scaleColumns();
  const factor = gram(loadings, knots, stations, { add: true, out: identity(knots) });
  cholesky(factor, knots, factor);
  scaleColumns();
  const projection = solveLower(factor, knots, loadings.slice(), stations);
  const correction = transpose(projection, knots, stations);
  return {
    factor,
    correction,
    projection,
    precisions,
    ownVariances: precisions.map(
      (precision, i) => 1 / (precision - dot(correction, correction, knots, i * knots, i * knots)),
    ),
    logDeterminant: remainders.reduce((sum, e) => sum + Math.log(e), logDeterminant(factor, knots)),
  };
}

/** Adds change × one row of B to the summary, and returns that times the next row: the sweep's hot loop. */
function passOn(
  summary: Float64Array,
  correction: Float64Array,
  row: number,
  change: number,
): number {
  const knots = summary.length;
  let overlap = 0;
  for (let k = 0, at = row * knots; k < knots; k++, at++) {
    const value = summary[k] + change * correction[at];
    summary[k] = value;
    overlap += value * correction[at + knots];
  }
  return overlap;
}

export function predictiveProcess(space: Space, dates: number, mostColumns: number): Process {
  const stations = space.stations.x.length;
  const knots = space.knots.x.length;
  const basis = basisAt(space, space.stations);
  const factorsAt = byRung((2 * stations + knots) * (knots + 1), (rung) =>
    factorise(basis(rung), knots),
  );
  const projected = new Float64Array(knots * mostColumns);
  const weighed = new Float64Array(mostColumns * mostColumns);
  const step = new Float64Array(stations);
  /** B'd_t for each date, kept current as the stations' paths change. */
  const summaries = Array.from({ length: dates }, () => new Float64Array(knots));
  const walk = new ScalarWalk(dates);
  const path = new Float64Array(dates);
  /** For the station in hand, at each date: its row of B times B'd_t, and its step before the draw. */
  const overlaps = new Float64Array(dates);
  const oldSteps = new Float64Array(dates);

  function project(
    { projection }: Factors,
    vectors: Float64Array,
    columns: number,
    out = projected,
  ) {
    return multiply(projection, vectors, knots, stations, columns, { out });
  }

  function weigh(rung: number, vectors: Float64Array, columns: number): Float64Array {
    const factors = factorsAt(rung);
    const { precisions } = factors;
    project(factors, vectors, columns);
    for (let a = 0; a < columns; a++) {
      for (let b = 0; b <= a; b++) {
        let sum = 0;
        for (let i = 0, at = 0; i < stations; i++, at += columns) {
          sum += precisions[i] * vectors[at + a] * vectors[at + b];
        }
        for (let at = 0; at < knots * columns; at += columns) {
          sum -= projected[at + a] * projected[at + b];
        }
        weighed[a * columns + b] = weighed[b * columns + a] = sum;
      }
    }
    return weighed;
  }

  /**
   * Given the other stations, one station's path is a scalar random walk with a known drift. The knots
   * are integrated out: given them too, a station on top of a knot could never move.
   */
  function drawEffects(
    schedule: Schedule,
    residuals: Float64Array,
    effects: Float64Array,
    rng: Rng,
  ) {
    const factors = Array.from(schedule.rungs, factorsAt);
    for (let t = 0; t < dates; t++) {
      project(factors[t], stepAt(effects, t, stations, step), 1, summaries[t]);
      overlaps[t] = dot(summaries[t], factors[t].correction);
    }
    walk.noiseVariances.set(schedule.noiseVariances);
    for (let i = 0; i < stations; i++) {
      for (let t = 0, cell = i; t < dates; t++, cell += stations) {
        const { precisions, ownVariances } = factors[t];
        const old = t > 0 ? effects[cell] - effects[cell - stations] : effects[cell];
        const score = precisions[i] * old - overlaps[t];
        oldSteps[t] = old;
        walk.drifts[t] = old - ownVariances[i] * score;
        walk.stepVariances[t] = ownVariances[i] * schedule.stepVariances[t];
        walk.observations[t] = residuals[cell];
      }
      walk.filter();
      walk.draw(rng, path);
      for (let t = 0; t < dates; t++) {
        const change = (t > 0 ? path[t] - path[t - 1] : path[t]) - oldSteps[t];
        if (i + 1 < stations) overlaps[t] = passOn(summaries[t], factors[t].correction, i, change);
        effects[t * stations + i] = path[t];
      }
    }
  }

  return {
    logDeterminant: (rung) => factorsAt(rung).logDeterminant,
    weigh,
    drawEffects,
    /** v | d ~ N(C'⁻¹B'd, variance · (C C')⁻¹) */
    drawWeights(rung, variance, change, rng) {
      const factors = factorsAt(rung);
      project(factors, change, 1);
      for (let k = 0; k < knots; k++) projected[k] += Math.sqrt(variance) * rng.normal();
      return solveUpper(factors.factor, knots, projected).subarray(0, knots);
    },
  };
}
