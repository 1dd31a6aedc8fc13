// A zero-mean Gaussian field over records, with covariance Σᵢⱼ = sᵢ sⱼ Cᵢⱼ + nuggetᵢ δᵢⱼ. It is held
// as a lower-triangular W with Σ⁻¹ = W'W, which is full when exact and sparse when approximate.
import { solveLower, tryCholesky } from "../linalg/cholesky.ts";
import { dot } from "../linalg/vector.ts";
import { neighbourFinder } from "./neighbours.ts";
import type { Places, Separations } from "./space-time.ts";
import { type Pattern, patternOf, regressOnNeighbours, separationsWithin } from "./vecchia.ts";

/** What does not change with the parameters. Plain data. */
export interface FieldLayout {
  count: number;
  places: Places;
  /** How many earlier records each is conditioned on. Undefined for the exact field. */
  neighbours?: number;
  /** The distance that a unit of time counts as, in choosing neighbours. */
  kmPerStep: number;
  /** Of W. Each row ends with its diagonal. */
  pattern: Pattern;
  /** Column i's entries run from starts[i] up to starts[i + 1]: their rows, and indices in W. */
  byColumn: { starts: Int32Array; rows: Int32Array; entries: Int32Array };
  /** Give `correlateSeparations` these, and `Field.factor` its result. */
  separations: Separations;
}

/** The approximation is best when the places are in `maximinOrder`. */
export function layOutField(places: Places, kmPerStep: number, neighbours?: number): FieldLayout {
  const count = places.length / 4;
  const all = Array.from({ length: count }, (_, i) => i);
  const nearest = neighbourFinder(places, kmPerStep);
  const rows = all.map((i) =>
    neighbours ? [...nearest(i, i, neighbours), i] : all.slice(0, i + 1),
  );
  const pattern = patternOf(rows);
  const users = all.map((): number[] => []);
  const entries = all.map((): number[] => []);
  for (const [row, columns] of rows.entries()) {
    for (const [k, column] of columns.entries()) {
      users[column].push(row);
      entries[column].push(pattern.starts[row] + k);
    }
  }
  const { starts, columns } = patternOf(users);
  const byColumn = { starts, rows: columns, entries: patternOf(entries).columns };
  const separations = separationsWithin(places, neighbours ? rows : [all]);
  return { count, places, neighbours, kmPerStep, pattern, byColumn, separations };
}

/** One number for all records, or one for each. */
export type PerRecord = number | Float64Array;

export function atRecord(values: PerRecord, i: number): number {
  return typeof values === "number" ? values : values[i];
}

/** The least nugget, as a share of the field's variance. It keeps smooth fields positive definite. */
export const JITTER = 1e-10;

/** Each record's nugget as a share of its field variance. */
export function relativeNoise(
  scale: PerRecord,
  nugget: PerRecord,
  out: Float64Array,
  count: number,
) {
  for (let i = 0; i < count; i++) out[i] = JITTER + atRecord(nugget, i) / atRecord(scale, i) ** 2;
  return out;
}

/** The lower triangle of C + diag(noise), from the separations within one row of all the places. */
export function fillCovariance(
  ofPair: Int32Array,
  correlations: Float64Array,
  noise: Float64Array,
  out: Float64Array,
): Float64Array {
  const count = noise.length;
  for (let i = 0, pair = 0; i < count; i++) {
    for (let j = 0; j < i; j++) out[i * count + j] = correlations[ofPair[pair++]];
    out[i * count + i] = 1 + noise[i];
  }
  return out;
}

export class Field {
  readonly layout: FieldLayout;
  /** W, in the order of `layout.pattern`. */
  readonly weights: Float64Array;
  /** log |Σ| */
  logDeterminant = NaN;
  private readonly noise: Float64Array;
  private readonly square: Float64Array;
  private readonly inverse: Float64Array;

  constructor(layout: FieldLayout) {
    this.layout = layout;
    this.weights = new Float64Array(layout.pattern.columns.length);
    this.noise = new Float64Array(layout.count);
    this.square = new Float64Array(layout.neighbours ? 0 : layout.count ** 2);
    this.inverse = this.square.slice();
  }

  /** `scale` is an sd and `nugget` a variance. False, and unusable, if Σ is not positive definite. */
  factor(correlations: Float64Array, scale: PerRecord, nugget: PerRecord): boolean {
    const { count, neighbours, pattern, separations } = this.layout;
    const { starts, columns } = pattern;
    const { weights, noise } = this;
    relativeNoise(scale, nugget, noise, count);
    const factored = neighbours
      ? regressOnNeighbours(pattern, separations.ofPair, correlations, noise, weights)
      : this.factorExactly(correlations);
    if (!factored) return false;
    if (typeof scale === "number") {
      for (let at = 0, by = 1 / scale; at < weights.length; at++) weights[at] *= by;
    } else for (let at = 0; at < weights.length; at++) weights[at] /= scale[columns[at]];
    let sum = 0;
    for (let i = 1; i <= count; i++) sum += Math.log(weights[starts[i] - 1]);
    this.logDeterminant = -2 * sum;
    return Number.isFinite(sum);
  }

  private factorExactly(correlations: Float64Array): boolean {
    const { count, separations } = this.layout;
    const { weights, square, inverse } = this;
    fillCovariance(separations.ofPair, correlations, this.noise, square);
    if (!tryCholesky(square, count, square)) return false;
    inverse.fill(0);
    for (let i = 0; i < count; i++) inverse[i * count + i] = 1;
    solveLower(square, count, inverse, count);
    for (let i = 0, at = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) weights[at++] = inverse[i * count + j];
    }
    return true;
  }

  /** W x, which is standard normal when x is a draw of the field. `out` may be x. */
  whiten(x: Float64Array, out: Float64Array = new Float64Array(x.length)): Float64Array {
    const { starts, columns } = this.layout.pattern;
    const { weights } = this;
    for (let i = this.layout.count - 1; i >= 0; i--) {
      let sum = 0;
      for (let at = starts[i], end = starts[i + 1]; at < end; at++)
        sum += weights[at] * x[columns[at]];
      out[i] = sum;
    }
    return out;
  }

  /** W⁻¹ e in place: from standard normals, a draw of the field. */
  colour(white: Float64Array): Float64Array {
    const { starts, columns } = this.layout.pattern;
    const { weights } = this;
    for (let i = 0; i < this.layout.count; i++) {
      const last = starts[i + 1] - 1;
      for (let at = starts[i]; at < last; at++) white[i] -= weights[at] * white[columns[at]];
      white[i] /= weights[last];
    }
    return white;
  }

  /** x' Σ⁻¹ x */
  quadraticForm(x: Float64Array): number {
    const white = this.whiten(x);
    return dot(white, white);
  }

  /** Σ⁻¹ x */
  solve(x: Float64Array): Float64Array {
    const white = this.whiten(x);
    return white.map((_, i) => this.pullAt(i, white));
  }

  /** (Σ⁻¹)ᵢᵢ. Given the other records, xᵢ has mean xᵢ − pull / precision and variance 1 / precision. */
  precisionAt(i: number): number {
    const { starts, entries } = this.layout.byColumn;
    let sum = 0;
    for (let at = starts[i], end = starts[i + 1]; at < end; at++) {
      const weight = this.weights[entries[at]];
      sum += weight * weight;
    }
    return sum;
  }

  /** (Σ⁻¹ x)ᵢ, from white = W x. */
  pullAt(i: number, white: Float64Array): number {
    const { starts, rows, entries } = this.layout.byColumn;
    let sum = 0;
    for (let at = starts[i], end = starts[i + 1]; at < end; at++)
      sum += this.weights[entries[at]] * white[rows[at]];
    return sum;
  }

  /** Keeps white = W x true when xᵢ grows by `change`. */
  shift(i: number, change: number, white: Float64Array): void {
    const { starts, rows, entries } = this.layout.byColumn;
    for (let at = starts[i], end = starts[i + 1]; at < end; at++)
      white[rows[at]] += change * this.weights[entries[at]];
  }
}
