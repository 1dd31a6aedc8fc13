// A factor is the lower-triangular L of A = L L', row-major, with zeros above the diagonal.
import { NumericalError } from "../errors.ts";
import { PACKING_SPACE, scratchHeap } from "./kernels/heap.ts";
import { identity } from "./product.ts";

/** The factor of A (only its lower triangle is read), or null if A is not positive definite. */
export function tryCholesky(
  a: Float64Array,
  n: number,
  out: Float64Array = new Float64Array(n * n),
): Float64Array | null {
  const heap = scratchHeap();
  const pointer = heap.put(a, n * n);
  const failed = heap.kernels.cholesky(n, pointer, heap.allocate(PACKING_SPACE));
  return failed ? null : heap.take(pointer, n * n, out);
}

/** The factor of A. `out` may be A itself. */
export function cholesky(a: Float64Array, n: number, out?: Float64Array): Float64Array {
  const factor = tryCholesky(a, n, out);
  if (!factor) throw new NumericalError(`A ${n} × ${n} matrix is not positive definite.`);
  return factor;
}

/** log |A| from A's factor. */
export function logDeterminant(factor: Float64Array, n: number): number {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += Math.log(factor[i * n + i]);
  return 2 * sum;
}

/** B ← L⁻¹ B in place, where B is n × columns. */
export function solveLower(
  factor: Float64Array,
  n: number,
  b: Float64Array,
  columns = 1,
): Float64Array {
  if (columns !== 1) return solveMany(factor, n, b, columns, false);
  // One vector: copying L to the kernels would cost as much as the solve.
  for (let i = 0; i < n; i++) {
    let sum = b[i];
    for (let k = 0, at = i * n; k < i; k++) sum -= factor[at + k] * b[k];
    b[i] = sum / factor[i * n + i];
  }
  return b;
}

/** B ← L'⁻¹ B in place, where B is n × columns. */
export function solveUpper(
  factor: Float64Array,
  n: number,
  b: Float64Array,
  columns = 1,
): Float64Array {
  if (columns !== 1) return solveMany(factor, n, b, columns, true);
  for (let i = n - 1; i >= 0; i--) {
    const x = (b[i] /= factor[i * n + i]);
    for (let k = 0, at = i * n; k < i; k++) b[k] -= factor[at + k] * x;
  }
  return b;
}

function solveMany(
  factor: Float64Array,
  n: number,
  b: Float64Array,
  columns: number,
  upper: boolean,
): Float64Array {
  const heap = scratchHeap();
  const l = heap.put(factor, n * n);
  const x = heap.put(b, n * columns);
  const work = heap.allocate(5 * n);
  const row = 8 * columns;
  // Read from its last entry backwards, L' is lower triangular too.
  if (upper)
    heap.kernels.solveLower(
      n,
      columns,
      l + 8 * (n * n - 1),
      -8,
      -8 * n,
      x + row * (n - 1),
      -row,
      8,
      work,
    );
  else heap.kernels.solveLower(n, columns, l, 8 * n, 8, x, row, 8, work);
  return heap.take(x, n * columns, b);
}

/** B ← A⁻¹ B in place, from A's factor. */
export function solve(factor: Float64Array, n: number, b: Float64Array, columns = 1): Float64Array {
  return solveUpper(factor, n, solveLower(factor, n, b, columns), columns);
}

const STRIP = 32;

/** A⁻¹ = X'X with X = L⁻¹, in strips that pass over the zeros of both triangles. */
export function invert(
  factor: Float64Array,
  n: number,
  out: Float64Array = new Float64Array(n * n),
): Float64Array {
  const heap = scratchHeap();
  const l = heap.put(factor, n * n);
  const x = heap.put(identity(n), n * n);
  const inverse = heap.zeros(n * n);
  const work = heap.allocate(PACKING_SPACE + 5 * n);
  const row = 8 * n;
  for (let j = 0; j < n; j += STRIP) {
    const width = Math.min(STRIP, n - j);
    const corner = j * (row + 8);
    heap.kernels.solveLower(n - j, width, l + corner, row, 8, x + corner, row, 8, work);
    heap.kernels.product(
      j + width,
      width,
      n - j,
      1,
      x + j * row,
      8,
      row,
      x + corner,
      row,
      8,
      inverse + 8 * j,
      row,
      0,
      work,
    );
  }
  heap.take(inverse, n * n, out);
  for (let i = 1; i < n; i++) {
    for (let j = 0; j < i; j++) out[i * n + j] = out[j * n + i];
  }
  return out;
}
