import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { Rng } from "../../../core/random/rng.ts";
import { contiguity } from "../../../core/spatial/contiguity.ts";
import { edgesOf, graphFromEdges } from "../../../core/spatial/graph.ts";
import { moranEigenpairs } from "../../../core/spatial/moran.ts";
import { squares } from "../../support/areas.ts";

const largest = (matrix) => matrix.clone().abs().max();

test("the sparse basis is orthonormal, unconfounded, and spans what a dense calculation gives", () => {
  const rng = new Rng(1);
  const graph = contiguity(squares(20, 18).filter(() => rng.uniform() < 0.9));
  const n = graph.size;
  expect(n).toBeGreaterThan(300);
  const covariate = Float64Array.from({ length: n }, (_, i) => i / n + 0.1 * rng.normal());
  const { values, vectors } = moranEigenpairs(
    graph,
    [covariate, covariate.map((x) => 2 * x + 1)],
    20,
  );
  const s = Matrix.from1DArray(n, 20, vectors);

  const a = Matrix.zeros(n, n);
  for (const [i, j] of edgesOf(graph)) a.set(i, j, 1).set(j, i, 1);
  const x = new Matrix(Array.from(covariate, (value) => [1, value])).center("column");
  const unit = x.getColumnVector(1).div(x.getColumnVector(1).norm());
  const p = Matrix.eye(n)
    .sub(1 / n)
    .sub(unit.mmul(unit.transpose()));
  const dense = new EigenvalueDecomposition(p.mmul(a).mmul(p), { assumeSymmetric: true });
  const top = dense.eigenvectorMatrix.subMatrix(0, n - 1, n - 20, n - 1);

  expect(largest(s.transpose().mmul(s).sub(Matrix.eye(20)))).toBeLessThan(1e-10);
  expect(largest(p.mmul(s).sub(s))).toBeLessThan(1e-10);
  expect(
    largest(
      s
        .transpose()
        .mmul(a)
        .mmul(s)
        .sub(Matrix.diag([...values])),
    ),
  ).toBeLessThan(1e-10);
  expect(largest(s.mmul(s.transpose()).sub(top.mmul(top.transpose())))).toBeLessThan(1e-8);
});

test("a tie is completed or left out, and only positive eigenvalues count", () => {
  const rankOf = (graph, rank) => moranEigenpairs(graph, [], rank).values.length;
  expect(rankOf(contiguity(squares(6, 6)), 1)).toBe(2);
  expect(
    rankOf(
      graphFromEdges(
        80,
        Array.from({ length: 40 }, (_, k) => [2 * k, 2 * k + 1]),
      ),
      5,
    ),
  ).toBe(0);
  expect(rankOf(contiguity(squares(2, 2)), 30)).toBe(0);
  expect(rankOf(contiguity(squares(4, 1)), 30)).toBe(1);
});
