// Chebyshev-filtered subspace iteration (Zhou, Saad, Tiago and Chelikowsky 2006). It works on a whole
// block, so it finds every copy of a tied eigenvalue, and its dense work is matrix products.
import { NumericalError } from "../errors.ts";
import type { Rng } from "../random/rng.ts";
import { cholesky, solveLower } from "./cholesky.ts";
import { type Eigenpairs, leadingColumns, symmetricEigen } from "./eigen.ts";
import { gram, identity, multiply } from "./product.ts";
import { addScaled, dot } from "./vector.ts";

/** A symmetric matrix, known by its products: out ← A X, where both are size × columns. */
export type Operator = (block: Float64Array, columns: number, out: Float64Array) => void;

/** Up to this size the dense solver is quicker. */
const LARGEST_DENSE = 300;
/** Of ‖A x − λ x‖, relative to the largest eigenvalue in size. */
const TOLERANCE = 1e-9;
/** How far one filter may stretch the block: its Gram matrix must keep a few digits. */
const MOST_STRETCH = 1e6;
const HIGHEST_DEGREE = 60;
const FILTERS_A_ROUND = 3;
const MOST_ROUNDS = 200;
const LANCZOS_STEPS = 80;

/** The `count` algebraically largest eigenvalues, with their vectors. */
export function largestEigenpairs(
  apply: Operator,
  size: number,
  count: number,
  rng: Rng,
): Eigenpairs {
  const width = count + Math.max(16, Math.ceil(count / 5));
  const leading = ({ values, vectors }: Eigenpairs): Eigenpairs => ({
    values: values.slice(0, count),
    vectors: leadingColumns(vectors, size, values.length, count),
  });
  if (size <= LARGEST_DENSE || 2 * width > size) {
    const matrix = new Float64Array(size * size);
    apply(identity(size), size, matrix);
    return leading(symmetricEigen(matrix, size));
  }

  const { bottom, top } = spectrumBounds(apply, size, rng);
  const allowed = TOLERANCE * Math.max(-bottom, top);
  const block = rng.normals(new Float64Array(size * width));
  const spare = [new Float64Array(block.length), new Float64Array(block.length)];
  let cut = (bottom + top) / 2;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    for (let pass = 0; pass < (round === 0 ? 1 : FILTERS_A_ROUND); pass++) {
      filter(apply, block, width, { bottom, cut, top }, spare);
      orthonormalise(block, size, width);
    }
    orthonormalise(block, size, width);
    const values = rotateToRitzVectors(apply, block, width, spare[0]);
    apply(block, width, spare[0]);
    if (largestResidual(block, spare[0], values, count) <= allowed)
      return leading({ values, vectors: block });
    // A tie may run past the block's end, so the cut stays clear of the last value that is wanted.
    const last = values[count - 1];
    cut = Math.min(values[width - 1], last - 1e-3 * (last - bottom));
  }
  throw new NumericalError(`The ${count} largest eigenvalues of ${size} did not converge.`);
}

/** Lanczos finds both ends to within the margin almost surely (Kuczyński and Woźniakowski 1992). */
function spectrumBounds(apply: Operator, size: number, rng: Rng): { bottom: number; top: number } {
  const steps = LANCZOS_STEPS;
  const tridiagonal = new Float64Array(steps * steps);
  let previous: Float64Array = new Float64Array(size);
  let next = rng.normals(new Float64Array(size));
  let length = Math.sqrt(dot(next, next));
  for (let k = 0; k < steps && length > 1e-100; k++) {
    const current = next.map((x) => x / length);
    next = new Float64Array(size);
    apply(current, 1, next);
    tridiagonal[k * steps + k] = dot(current, next);
    if (k > 0) tridiagonal[(k - 1) * steps + k] = length;
    addScaled(next, -length, previous);
    addScaled(next, -tridiagonal[k * steps + k], current);
    previous = current;
    length = Math.sqrt(dot(next, next));
  }
  const { values } = symmetricEigen(tridiagonal, steps);
  const margin = 0.02 * Math.max(values[0] - values[steps - 1], 1e-3 * Math.abs(values[0])) || 1;
  return { bottom: values[steps - 1] - margin, top: values[0] + margin };
}

/** X ← T(A) X, for a Chebyshev polynomial that is at most 1 from bottom to cut, and soars above. */
function filter(
  apply: Operator,
  block: Float64Array,
  width: number,
  { bottom, cut, top }: { bottom: number; cut: number; top: number },
  spare: Float64Array[],
): void {
  const centre = (bottom + cut) / 2;
  const radius = (cut - bottom) / 2;
  const affordable = Math.acosh(MOST_STRETCH) / Math.acosh((top - centre) / radius);
  const degree = Math.max(1, Math.min(HIGHEST_DEGREE, Math.floor(affordable)));
  const image = spare[0];
  let previous = spare[1].fill(0);
  let current = block;
  for (let k = 0; k < degree; k++) {
    apply(current, width, image);
    const scale = (k === 0 ? 1 : 2) / radius;
    for (let at = 0; at < image.length; at++) {
      previous[at] = scale * (image[at] - centre * current[at]) - previous[at];
    }
    [previous, current] = [current, previous];
  }
  if (current !== block) block.set(current);
}

/** One pass of Cholesky QR. The slight shift keeps it defined; a second pass makes it exact. */
function orthonormalise(block: Float64Array, size: number, width: number): void {
  const products = gram(block, width, size, { transposeA: true });
  for (let j = 0; j < width; j++) products[j * width + j] *= 1 + 4 * width * Number.EPSILON;
  const inverse = solveLower(cholesky(products, width), width, identity(width), width);
  multiply(block, inverse, size, width, width, { transposeB: true, out: block });
}

function rotateToRitzVectors(
  apply: Operator,
  block: Float64Array,
  width: number,
  image: Float64Array,
): Float64Array {
  const size = block.length / width;
  apply(block, width, image);
  const reduced = multiply(block, image, width, size, width, { transposeA: true });
  const { values, vectors } = symmetricEigen(reduced, width);
  multiply(block, vectors, size, width, width, { out: block });
  return values;
}

function largestResidual(
  block: Float64Array,
  image: Float64Array,
  values: Float64Array,
  count: number,
): number {
  const squares = new Float64Array(count);
  for (let row = 0; row < block.length; row += values.length) {
    for (let j = 0; j < count; j++)
      squares[j] += (image[row + j] - values[j] * block[row + j]) ** 2;
  }
  return Math.sqrt(Math.max(...squares));
}
