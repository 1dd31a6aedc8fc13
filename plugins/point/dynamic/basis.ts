// Correlations are computed on a ladder of ranges about 2 % apart, so that each is factored once
// and then serves every date, sweep and draw that comes to that rung.
import { cholesky } from "../../../core/linalg/cholesky.ts";
import { correlate, effectiveRangeFactor } from "../../../core/spatial/correlation.ts";
import { marginalKriging } from "../../../core/spatial/kriging.ts";
import { distancesKm, type Sites } from "../../../core/spatial/sites.ts";
import type { Space } from "./space.ts";

const RUNG_SPACING = 0.02;
/** Added to the diagonal of correlations, so that places may coincide. */
export const NUGGET = 1e-8;
const CACHE_BYTES = 192 * 2 ** 20;

export class Ladder {
  readonly rungs: number;
  private readonly space: Space;
  private readonly bottom: number;
  private readonly spacing: number;
  private readonly rangeFactor: number;

  constructor(space: Space) {
    const height = Math.log(space.range.longestKm / space.range.shortestKm);
    this.space = space;
    this.rungs = Math.ceil(height / RUNG_SPACING);
    this.bottom = Math.log(space.range.shortestKm);
    this.spacing = height / this.rungs;
    this.rangeFactor = effectiveRangeFactor(space.correlation);
  }

  rungOf(rangeKm: number): number {
    const rung = Math.floor((Math.log(rangeKm) - this.bottom) / this.spacing);
    return Math.max(0, Math.min(this.rungs - 1, rung));
  }

  correlations(distances: Float64Array, rung: number, out?: Float64Array): Float64Array {
    const rangeKm = Math.exp(this.bottom + (rung + 0.5) * this.spacing);
    return correlate(this.space.correlation, distances, this.rangeFactor / rangeKm, out);
  }

  /** Among one set of places, with the nugget. */
  ownCorrelations(distances: Float64Array, rung: number): Float64Array {
    const matrix = this.correlations(distances, rung);
    const size = Math.sqrt(matrix.length);
    for (let i = 0; i < size; i++) matrix[i * size + i] += NUGGET;
    return matrix;
  }
}

/** Remembers what `build` gives for each rung, and forgets the least recently used when it is full. */
export function byRung<Value>(
  doublesEach: number,
  build: (rung: number) => Value,
  bytes = CACHE_BYTES,
): (rung: number) => Value {
  const room = Math.max(2, Math.floor(bytes / (8 * doublesEach)));
  const held = new Map<number, { value: Value; used: number }>();
  let clock = 0;
  return (rung) => {
    let entry = held.get(rung);
    if (!entry) {
      if (held.size >= room)
        held.delete([...held].reduce((a, b) => (a[1].used < b[1].used ? a : b))[0]);
      entry = { value: build(rung), used: 0 };
      held.set(rung, entry);
    }
    entry.used = clock++;
    return entry.value;
  };
}

/** A step of unit variance at some places is A'v + N(0, E), where the knots' weights v are N(0, I). */
export interface Basis {
  /** A = L⁻¹r', knots × places, where L L' is the knots' correlation and r is theirs with the places. */
  loadings: Float64Array;
  /** E: the share of each place's variance that the knots do not carry. */
  remainders: Float64Array;
}

/** The loadings are a workspace, which the next call overwrites. */
export function basisAt(space: Space, places: Sites): (rung: number) => Basis {
  const ladder = new Ladder(space);
  const knots = space.knots.x.length;
  const count = places.x.length;
  const amongKnots = distancesKm(space.knots);
  const toPlaces = distancesKm(space.knots, places);
  const loadings = new Float64Array(knots * count);
  return (rung) => {
    const factor = cholesky(ladder.ownCorrelations(amongKnots, rung), knots);
    const cross = ladder.correlations(toPlaces, rung, loadings);
    const { weights, spread } = marginalKriging(factor, knots, cross, count);
    return { loadings: weights, remainders: spread.map((sd) => Math.max(NUGGET, sd * sd)) };
  };
}
