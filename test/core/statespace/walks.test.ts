import { CholeskyDecomposition, Matrix, inverse } from "ml-matrix";
import { expect, test } from "vitest";
import { cholesky } from "../../../core/linalg/cholesky.ts";
import { Rng } from "../../../core/random/rng.ts";
import { ScalarWalk } from "../../../core/statespace/scalar.ts";
import { VectorWalk } from "../../../core/statespace/vector.ts";

const DRAWS = 20_000;

/** The likelihood and the path's posterior, from the joint normal of states and observations. */
function dense(times, size, priorMean = Matrix.zeros(times.length * size, 1)) {
  const prior = Matrix.zeros(times.length * size, times.length * size).apply(function (a, b) {
    const shared = times.slice(0, Math.floor(Math.min(a, b) / size) + 1);
    const entry = (a % size) * size + (b % size);
    this.set(
      a,
      b,
      shared.reduce((sum, time) => sum + time.scale * time.covariance[entry], 0),
    );
  });
  const seen = times.flatMap(({ observations, design, noiseVariance }, t) =>
    [...observations.entries()]
      .filter(([, value]) => !Number.isNaN(value))
      .map(([i, value]) => {
        const row = Array.from({ length: prior.rows }, () => 0);
        for (let j = 0; j < size; j++)
          row[t * size + j] = design ? design[i * size + j] : +(i === j);
        return { row, value, noiseVariance };
      }),
  );
  const z = new Matrix(seen.map(({ row }) => row));
  const errors = Matrix.columnVector(seen.map(({ value }) => value)).sub(z.mmul(priorMean));
  const total = z
    .mmul(prior)
    .mmul(z.transpose())
    .add(Matrix.diag(seen.map((s) => s.noiseVariance)));
  const gain = prior.mmul(z.transpose()).mmul(inverse(total));
  const pivots = new CholeskyDecomposition(
    Matrix.add(total, total.transpose()).div(2),
  ).lowerTriangularMatrix.diag();
  const squares = errors.dot(inverse(total).mmul(errors));
  return {
    logLikelihood: pivots.reduce(
      (sum, pivot) => sum - Math.log(pivot * Math.sqrt(2 * Math.PI)),
      -squares / 2,
    ),
    mean: gain.mmul(errors).add(priorMean).to1DArray(),
    covariance: Matrix.sub(prior, gain.mmul(z).mmul(prior)),
  };
}

function expectMoments(draw, { mean, covariance }) {
  const errors = new Matrix(Array.from({ length: DRAWS }, () => [...draw()])).subRowVector(mean);
  const second = errors.transpose().mmul(errors).div(DRAWS);
  const sd = covariance.diag().map(Math.sqrt);
  for (const [a, bias] of errors.mean("column").entries()) {
    expect(Math.abs(bias) / sd[a]).toBeLessThan(4 / Math.sqrt(DRAWS));
    for (const b of sd.keys()) {
      const miss = Math.abs(second.get(a, b) - covariance.get(a, b));
      expect(miss / (sd[a] * sd[b])).toBeLessThan(6 / Math.sqrt(DRAWS));
    }
  }
}

test("a scalar walk with drift and gaps has the dense likelihood and posterior", () => {
  const walk = new ScalarWalk(6);
  walk.drifts.set([0.5, -1, 0, 2, 0.3, -0.4]);
  walk.stepVariances.set([3, 0.5, 1, 0.01, 2, 0.7]);
  walk.observations.set([NaN, 1.2, NaN, 0.4, 3, NaN]);
  walk.noiseVariances.set([1, 0.2, 1, 2, 0.6, 1]);
  walk.filter();
  const times = Array.from(walk.observations, (value, t) => ({
    covariance: [1],
    scale: walk.stepVariances[t],
    observations: [value],
    noiseVariance: walk.noiseVariances[t],
  }));
  let level = 0;
  const exact = dense(times, 1, Matrix.columnVector(Array.from(walk.drifts, (d) => (level += d))));
  expect(walk.logLikelihood()).toBeCloseTo(exact.logLikelihood, 10);
  const rng = new Rng(1);
  expectMoments(() => walk.draw(rng, new Float64Array(6)), exact);
});

test.each([
  ["seen directly", 3, false, 0.6],
  ["seen through a design", 4, true, 0.6],
  ["with nearly singular steps", 3, false, 1 - 1e-9],
])("a vector walk %s has the dense likelihood and posterior", (_, observed, designed, likeness) => {
  const rng = new Rng(2);
  const covariance = Float64Array.of(1, likeness, 0.2, likeness, 1, 0.2, 0.2, 0.2, 2);
  const times = [[1], [], [0, 1, 2, 3], [0, 2]].map((gaps, t) => ({
    covariance,
    factor: cholesky(covariance, 3),
    scale: 2 / (t + 1),
    observations: new Float64Array(observed).map((_, i) => (gaps.includes(i) ? NaN : rng.normal())),
    design: designed ? rng.normals(new Float64Array(observed * 3)) : undefined,
    noiseVariance: 0.3 + 0.2 * t,
  }));
  const walk = new VectorWalk(3, observed);
  const exact = dense(times, 3);
  expect(walk.logLikelihood(times)).toBeCloseTo(exact.logLikelihood, 9);
  expectMoments(() => walk.draw(times, rng, new Float64Array(12)), exact);
});
