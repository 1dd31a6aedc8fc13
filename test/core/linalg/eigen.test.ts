import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { symmetricEigen } from "../../../core/linalg/eigen.ts";
import { gram, identity, multiply } from "../../../core/linalg/product.ts";
import { largestEigenpairs } from "../../../core/linalg/sparse-eigen.ts";
import { Rng } from "../../../core/random/rng.ts";
import { contiguity } from "../../../core/spatial/contiguity.ts";
import { graphFromEdges, multiplyAdjacency } from "../../../core/spatial/graph.ts";
import { squares } from "../../support/areas.ts";

const gap = (a, b) => a.reduce((most, x, k) => Math.max(most, Math.abs(x - b[k])), 0);
const adjacency = (graph) => (block, columns, out) => multiplyAdjacency(graph, block, columns, out);

function expectEigenpairs(apply, size, { values, vectors }, tolerance) {
  const count = values.length;
  const image = new Float64Array(vectors.length);
  apply(vectors, count, image);
  expect(
    gap(
      image,
      vectors.map((x, k) => x * values[k % count]),
    ),
  ).toBeLessThan(tolerance);
  expect(gap(gram(vectors, count, size, { transposeA: true }), identity(count))).toBeLessThan(
    1e-11,
  );
}

test.each([
  [1, 1],
  [2, 2],
  [7, 3],
  [60, 60],
  [60, 5],
  [9, 0],
])("a dense matrix of size %i and rank %i agrees with ml-matrix", (n, rank) => {
  const root = new Rng(n).normals(new Float64Array(n * rank));
  const matrix = gram(root, n, rank).map((x, k) => (k % (n + 1) === 0 ? x - 3 : x));
  const found = symmetricEigen(matrix, n);
  const expected = new EigenvalueDecomposition(Matrix.from1DArray(n, n, matrix)).realEigenvalues;
  expect(
    gap(
      found.values,
      expected.toSorted((a, b) => b - a),
    ),
  ).toBeLessThan(1e-11);
  expectEigenpairs(
    (block, columns, out) => multiply(matrix, block, n, n, columns, { out }),
    n,
    found,
    1e-11,
  );
});

test("every copy of a grid's tied eigenvalues is found, and none of the large negative ones", () => {
  const side = 30;
  const apply = adjacency(contiguity(squares(side, side), "rook"));
  const wave = Array.from(
    { length: side },
    (_, k) => 2 * Math.cos(((k + 1) * Math.PI) / (side + 1)),
  );
  const expected = wave.flatMap((a) => wave.map((b) => a + b)).sort((a, b) => b - a);
  const found = largestEigenpairs(apply, side * side, 50, new Rng(1));
  expect(gap(found.values, expected)).toBeLessThan(1e-10);
  expectEigenpairs(apply, side * side, found, 1e-8);
  expect(largestEigenpairs(apply, side * side, 50, new Rng(1))).toEqual(found);
});

test("a tie far longer than the block converges", () => {
  const apply = adjacency(
    graphFromEdges(
      600,
      Array.from({ length: 300 }, (_, k) => [2 * k, 2 * k + 1]),
    ),
  );
  const found = largestEigenpairs(apply, 600, 10, new Rng(1));
  expect(gap(found.values, new Float64Array(10).fill(1))).toBeLessThan(1e-10);
  expectEigenpairs(apply, 600, found, 1e-8);
});

test("one eigenvalue far above the rest does not swamp them", () => {
  const path = Array.from({ length: 499 }, (_, k) => [k, k + 1]);
  const apply = adjacency(graphFromEdges(501, [...path, ...path.map(([k]) => [k, 500])]));
  expectEigenpairs(apply, 501, largestEigenpairs(apply, 501, 30, new Rng(1)), 1e-7);
});
