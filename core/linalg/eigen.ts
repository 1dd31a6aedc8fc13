// The symmetric eigenproblem: Householder reduction, then implicit QR steps with Wilkinson's shift
// (Golub and Van Loan 2013, section 8.3).
import { NumericalError } from "../errors.ts";
import { identity } from "./product.ts";
import { addScaled, dot } from "./vector.ts";

export interface Eigenpairs {
  /** Largest first. */
  values: Float64Array;
  /** size × values.length, row-major: each column is a unit eigenvector. */
  vectors: Float64Array;
}

const MOST_STEPS_A_VALUE = 60;

/** Every eigenpair of a symmetric n × n matrix, of which only the upper triangle is read. */
export function symmetricEigen(matrix: Float64Array, n: number): Eigenpairs {
  const { diagonal, beside, rows } = tridiagonalise(matrix.slice(0, n * n), n);
  diagonalise(diagonal, beside, rows, n);
  const order = Array.from(diagonal.keys()).sort((a, b) => diagonal[b] - diagonal[a]);
  const vectors = new Float64Array(n * n);
  for (const [column, from] of order.entries()) {
    for (let i = 0; i < n; i++) vectors[i * n + column] = rows[from * n + i];
  }
  return { values: Float64Array.from(order, (from) => diagonal[from]), vectors };
}

/** The first `count` columns of a matrix that has `columns` of them. */
export function leadingColumns(
  matrix: Float64Array,
  rows: number,
  columns: number,
  count: number,
): Float64Array {
  const out = new Float64Array(rows * count);
  for (let i = 0; i < rows; i++)
    out.set(matrix.subarray(i * columns, i * columns + count), i * count);
  return out;
}

/** A = Q T Q'. Returns T, and Q' as `rows`, so that every later rotation runs along memory. */
function tridiagonalise(
  a: Float64Array,
  n: number,
): { diagonal: Float64Array; beside: Float64Array; rows: Float64Array } {
  const diagonal = new Float64Array(n);
  const beside = new Float64Array(n);
  const image = new Float64Array(n);
  for (let k = 0; k < n; k++) {
    diagonal[k] = a[k * n + k];
    const size = n - k - 1;
    // The rest of row k becomes the reflection's vector v, scaled so that H = I − v v'.
    const v = a.subarray(k * n + k + 1, (k + 1) * n);
    const length = Math.sqrt(dot(v, v));
    if (length < 1e-150) {
      v.fill(0);
      continue;
    }
    beside[k] = v[0] > 0 ? -length : length;
    v[0] -= beside[k];
    const scale = 1 / Math.sqrt(length * Math.abs(v[0]));
    for (let i = 0; i < size; i++) v[i] *= scale;

    image.fill(0);
    for (let i = 0; i < size; i++) {
      const row = (k + 1 + i) * n + k + 1;
      const along = v[i];
      let sum = a[row + i] * along;
      for (let j = i + 1; j < size; j++) {
        sum += a[row + j] * v[j];
        image[j] += a[row + j] * along;
      }
      image[i] += sum;
    }
    addScaled(image, -0.5 * dot(v, image), v, size);
    for (let i = 0; i < size; i++) {
      const row = (k + 1 + i) * n + k + 1;
      const along = v[i];
      const across = image[i];
      for (let j = i; j < size; j++) a[row + j] -= along * image[j] + across * v[j];
    }
  }
  const rows = identity(n);
  for (let k = n - 2; k >= 0; k--) {
    const size = n - k - 1;
    const v = k * n + k + 1;
    for (let i = k + 1; i < n; i++) {
      const row = i * n + k + 1;
      addScaled(rows, -dot(rows, a, size, row, v), a, size, row, v);
    }
  }
  return { diagonal, beside, rows };
}

function diagonalise(
  diagonal: Float64Array,
  beside: Float64Array,
  rows: Float64Array,
  n: number,
): void {
  let norm = 0;
  for (let i = 0; i < n; i++) norm = Math.max(norm, Math.abs(diagonal[i]) + Math.abs(beside[i]));
  const isNegligible = (i: number): boolean => Math.abs(beside[i]) <= Number.EPSILON * norm;
  for (let last = n - 1; last > 0; last--) {
    for (let steps = 0; !isNegligible(last - 1); steps++) {
      if (steps === MOST_STEPS_A_VALUE) {
        throw new NumericalError(`The eigenvalues of a ${n} × ${n} matrix did not converge.`);
      }
      let first = last - 1;
      while (first > 0 && !isNegligible(first - 1)) first--;
      chaseBulge(diagonal, beside, rows, n, first, last);
    }
  }
}

/** One shifted QR step on the unreduced block from `first` to `last`. */
function chaseBulge(
  d: Float64Array,
  e: Float64Array,
  rows: Float64Array,
  n: number,
  first: number,
  last: number,
): void {
  const half = (d[last - 1] - d[last]) / 2;
  const root = Math.hypot(half, e[last - 1]);
  const shift = d[last] - e[last - 1] ** 2 / (half < 0 ? half - root : half + root);
  let x = d[first] - shift;
  let bulge = e[first];
  for (let k = first; k < last; k++) {
    const length = Math.hypot(x, bulge);
    const c = length === 0 ? 1 : x / length;
    const s = length === 0 ? 0 : bulge / length;
    if (k > first) e[k - 1] = length;
    const gap = d[k + 1] - d[k];
    const moved = s * (s * gap + 2 * c * e[k]);
    d[k] += moved;
    d[k + 1] -= moved;
    x = e[k] = c * s * gap + (c * c - s * s) * e[k];
    if (k + 1 < last) {
      bulge = s * e[k + 1];
      e[k + 1] *= c;
    }
    for (let at = k * n, end = at + n; at < end; at++) {
      const upper = rows[at];
      const lower = rows[at + n];
      rows[at] = c * upper + s * lower;
      rows[at + n] = c * lower - s * upper;
    }
  }
}
