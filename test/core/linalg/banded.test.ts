import { Matrix, determinant, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { BandedMatrix } from "../../../core/linalg/banded.ts";
import { Rng } from "../../../core/random/rng.ts";

test("a bordered band solves as the dense matrix does", () => {
  const rng = new Rng(1);
  const banded = new BandedMatrix(12, 3, 2);
  const dense = Matrix.zeros(14, 14);
  for (let i = 0; i < 14; i++) {
    for (let j = i < 12 ? Math.max(0, i - 3) : 0; j <= i; j++) {
      const value = i === j ? 9 : rng.normal();
      banded.add(i, j, value);
      dense.set(i, j, value).set(j, i, value);
    }
  }
  expect(() => banded.add(8, 1, 1)).toThrow(/outside the band/);
  banded.factor();
  const b = rng.normals(new Float64Array(14));
  const expected = solve(dense, Matrix.columnVector([...b])).to1DArray();
  banded.solveUpper(banded.solveLower(b)).forEach((x, i) => expect(x).toBeCloseTo(expected[i], 12));
  expect(banded.logDeterminant()).toBeCloseTo(Math.log(determinant(dense)), 10);
});
