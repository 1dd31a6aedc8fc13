import { CholeskyDecomposition, Matrix, inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  cholesky,
  invert,
  solveLower,
  solveUpper,
  tryCholesky,
} from "../../../core/linalg/cholesky.ts";
import { gram, multiplier, multiply } from "../../../core/linalg/product.ts";
import { exponential } from "../../../core/linalg/vector.ts";
import { Rng } from "../../../core/random/rng.ts";

const rng = new Rng(1);
const random = (rows, columns) =>
  Matrix.from1DArray(rows, columns, rng.normals(new Float64Array(rows * columns)));
const flat = (matrix) => Float64Array.from(matrix.to1DArray());
const error = (values, matrix) =>
  Matrix.from1DArray(matrix.rows, matrix.columns, values).sub(matrix).norm();

describe.each([
  [1, 1, 1],
  [3, 5, 2],
  [7, 9, 1],
  [4, 4, 4],
  [17, 300, 6],
  [133, 270, 131],
])("%i × %i × %i", (rows, depth, columns) => {
  const a = random(rows, depth);
  const b = random(depth, columns);
  const product = a.mmul(b);

  test("products agree with ml-matrix, however the operands are stored", () => {
    for (const transposeA of [false, true]) {
      for (const transposeB of [false, true]) {
        const left = transposeA ? a.transpose() : a;
        const right = flat(transposeB ? b.transpose() : b);
        const options = { transposeA, transposeB };
        expect(
          error(multiply(flat(left), right, rows, depth, columns, options), product),
        ).toBeLessThan(1e-10);
        expect(
          error(multiplier(flat(left), left.rows, left.columns)(right, columns, options), product),
        ).toBeLessThan(1e-10);
      }
    }
    const options = { out: flat(product), add: true, scale: -3 };
    expect(
      error(multiply(flat(a), flat(b), rows, depth, columns, options), Matrix.mul(product, -2)),
    ).toBeLessThan(1e-10);
  });

  test("rank-k updates", () => {
    expect(error(gram(flat(a), rows, depth), a.mmul(a.transpose()))).toBeLessThan(1e-10);
    expect(
      error(gram(flat(a), depth, rows, { transposeA: true }), a.transpose().mmul(a)),
    ).toBeLessThan(1e-10);
  });

  test("Cholesky, solves and the inverse", () => {
    const spd = b.mmul(b.transpose()).add(Matrix.eye(depth));
    const lower = new CholeskyDecomposition(spd).lowerTriangularMatrix;
    const factor = cholesky(flat(spd), depth);
    expect(error(factor, lower)).toBeLessThan(1e-10);
    expect(error(solveLower(factor, depth, flat(lower.mmul(b)), columns), b)).toBeLessThan(1e-10);
    expect(
      error(solveUpper(factor, depth, flat(lower.transpose().mmul(b)), columns), b),
    ).toBeLessThan(1e-10);
    expect(error(invert(factor, depth), inverse(spd))).toBeLessThan(1e-10);
  });
});

test("an indefinite matrix, or one with a NaN, has no factor", () => {
  expect(tryCholesky(Float64Array.of(1, 2, 2, 1), 2)).toBeNull();
  expect(() => cholesky(Float64Array.of(1, 0, NaN, 1), 2)).toThrow(/not positive definite/);
});

test("the SIMD exponential is accurate to rounding", () => {
  const x = Float64Array.from({ length: 2001 }, (_, i) => i * 0.1137 - 50);
  const worst = Math.max(
    ...exponential(x, -1).map((value, i) => Math.abs(value / Math.exp(-x[i]) - 1)),
  );
  expect(worst).toBeLessThan(1e-15);
  expect([...exponential(Float64Array.of(0, 1e9, NaN), -1)]).toEqual([1, 0, NaN]);
});
