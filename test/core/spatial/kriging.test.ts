import { Matrix, inverse } from "ml-matrix";
import { expect, test } from "vitest";
import { cholesky } from "../../../core/linalg/cholesky.ts";
import { Rng } from "../../../core/random/rng.ts";
import {
  drawKriged,
  jointKriging,
  krigedMeans,
  marginalKriging,
} from "../../../core/spatial/kriging.ts";

const known = [0, 1, 2.5, 4, 4.2];
// The last three are a known place, and one new place twice.
const targets = [0.4, 0.6, 7, 2.5, 3, 3];
const covariance = (from, to) =>
  new Matrix(from.map((a) => to.map((b) => 2 * Math.exp(-Math.abs(a - b) / 2))));
const flat = (matrix) => Float64Array.from(matrix.to1DArray());
const fields = new Matrix([
  [1, -1, 0.5, 2, 1.8],
  [0, 3, 1, -2, -2],
]);
const cross = covariance(known, targets);
const weights = inverse(covariance(known, known)).mmul(cross);
const means = fields.mmul(weights);
const left = covariance(targets, targets).sub(cross.transpose().mmul(weights));
const factor = cholesky(flat(covariance(known, known)), 5);

test.each([
  ["marginal", marginalKriging(factor, 5, flat(cross), 6, 2)],
  ["joint", jointKriging(factor, 5, flat(cross), 6, flat(covariance(targets, targets)))],
])("%s kriging has the dense conditional mean and covariance", (kind, kriging) => {
  const centres = krigedMeans(kriging, flat(fields), 2);
  flat(means).forEach((mean, at) => expect(centres[at]).toBeCloseTo(mean, 10));
  const rng = new Rng(1);
  const scales = [1, 3];
  const draws = Array.from({ length: 100_000 }, () =>
    drawKriged(kriging, flat(fields), scales, rng).map((x, at) => x - centres[at]),
  );
  for (const [field, scale] of scales.entries()) {
    const errors = new Matrix(draws.map((draw) => [...draw.subarray(6 * field, 6 * field + 6)]));
    const found = errors.transpose().mmul(errors);
    const expected = kind === "joint" ? left : Matrix.diag(left.diag());
    found.div(draws.length * scale ** 2);
    // Four standard errors of the largest variance.
    expect(found.sub(expected).abs().max()).toBeLessThan(0.035);
  }
});
