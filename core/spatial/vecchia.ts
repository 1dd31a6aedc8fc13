// Regressions of each place on a few neighbours: the approximation of Vecchia (1988).
import { type Places, type Separations, separationsOf } from "./space-time.ts";

/** A sparse matrix's pattern. Row k's columns run from starts[k] up to starts[k + 1]. */
export interface Pattern {
  starts: Int32Array;
  columns: Int32Array;
}

export function patternOf(rows: number[][]): Pattern {
  const starts = new Int32Array(rows.length + 1);
  rows.forEach((row, k) => (starts[k + 1] = starts[k] + row.length));
  const columns = new Int32Array(starts[rows.length]);
  rows.forEach((row, k) => columns.set(row, starts[k]));
  return { starts, columns };
}

/** The pairs below the diagonal among each row's places, row after row. */
export function separationsWithin(places: Places, rows: number[][]): Separations {
  const count = rows.reduce((sum, { length }) => sum + (length * (length - 1)) / 2, 0);
  return separationsOf(places, count, (add) => {
    for (const row of rows) {
      for (let a = 1; a < row.length; a++) for (let b = 0; b < a; b++) add(row[a], row[b]);
    }
  });
}

/**
 * Each row lists a place's neighbours and then the place. With covariance C + diag(noise), writes
 * the weights w that make Σ wⱼ xⱼ over the row the standardised error of the regression, so that the
 * last is 1 / the conditional sd. False if a covariance is not positive definite.
 */
export function regressOnNeighbours(
  { starts, columns }: Pattern,
  ofPair: Int32Array,
  correlations: Float64Array,
  noise: Float64Array,
  weights: Float64Array,
): boolean {
  let most = 0;
  for (let row = 1; row < starts.length; row++)
    most = Math.max(most, starts[row] - starts[row - 1]);
  // L D L', with one spare row so that rows can be taken in twos. `scaled` holds L D.
  const unit = new Float64Array((most + 1) * most);
  const inverse = new Float64Array(most);
  const scaled = new Float64Array(2 * most);
  for (let row = 0, pair = 0; row + 1 < starts.length; row++) {
    const first = starts[row];
    const size = starts[row + 1] - first;
    for (let a = 0; a < size; a += 2) {
      const twin = a + 1 < size;
      const next = twin ? pair + a : pair;
      const own = a * most;
      let pivot = 1 + noise[columns[first + a]];
      let nextPivot = twin ? 1 + noise[columns[first + a + 1]] : 1;
      let between = twin ? correlations[ofPair[next + a]] : 0;
      for (let b = 0; b < a; b++) {
        let upper = correlations[ofPair[pair + b]];
        let lower = correlations[ofPair[next + b]];
        for (let k = 0, at = b * most; k < b; k++) {
          const entry = unit[at + k];
          upper -= entry * scaled[2 * k];
          lower -= entry * scaled[2 * k + 1];
        }
        scaled[2 * b] = upper;
        scaled[2 * b + 1] = lower;
        const upperUnit = (unit[own + b] = upper * inverse[b]);
        const lowerUnit = (unit[own + most + b] = lower * inverse[b]);
        pivot -= upper * upperUnit;
        between -= lower * upperUnit;
        nextPivot -= lower * lowerUnit;
      }
      if (!(pivot > 0)) return false;
      inverse[a] = 1 / pivot;
      pair += twin ? 2 * a + 1 : a;
      if (!twin) break;
      unit[own + most + a] = between * inverse[a];
      nextPivot -= between * between * inverse[a];
      if (!(nextPivot > 0)) return false;
      inverse[a + 1] = 1 / nextPivot;
    }
    weights[first + size - 1] = Math.sqrt(inverse[size - 1]);
    for (let b = size - 2; b >= 0; b--) {
      let sum = 0;
      for (let a = b + 1; a < size; a++) sum -= unit[a * most + b] * weights[first + a];
      weights[first + b] = sum;
    }
  }
  return true;
}
