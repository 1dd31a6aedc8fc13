import { expect, test } from "vitest";
import { TURN } from "../../../core/circular/angles.ts";
import { logBesselI0 } from "../../../core/circular/bessel.ts";
import { kernelEvidence, logJeffreys } from "../../../core/circular/kernel-density.ts";
import { rayleighP } from "../../../core/circular/uniformity.ts";
import { drawVonMises } from "../../../core/circular/von-mises.ts";
import { Rng } from "../../../core/random/rng.ts";
import { logSumExp } from "../../../core/stats/special.ts";
import { mean } from "../../../core/stats/summary.ts";
import { classicalTests } from "../../../plugins/circular/uniformity/classical.ts";
import { PRIORS, logBayesFactor } from "../../../plugins/circular/uniformity/evidence.ts";
import { uniformity } from "../../../plugins/circular/uniformity/index.ts";
import { analyse, dataset } from "../../support/model.ts";

const midpoints = (count, to) => Array.from({ length: count }, (_, k) => ((k + 0.5) * to) / count);

test("the Bayes factor equals a double sum over direction and concentration", () => {
  const angles = [0.2, 0.9, 6, 1.4, 3];
  const kappas = midpoints(4000, 40);
  const likelihood = (kappa) =>
    mean(
      midpoints(200, TURN).map((mu) =>
        Math.exp(angles.reduce((sum, x) => sum + kappa * Math.cos(x - mu) - logBesselI0(kappa), 0)),
      ),
    );
  const prior = (kappa) => Math.exp(-logBesselI0(kappa));
  const expected =
    mean(kappas.map((kappa) => prior(kappa) * likelihood(kappa))) / mean(kappas.map(prior));
  expect(
    analyse(uniformity, dataset(uniformity, { response: angles })).statistics.bayesFactor,
  ).toBeCloseTo(expected, 7);
});

test.each([
  [1e6, 0.001],
  [1e6, 0.9],
  [300, 1],
])("the sharp integrand of %i angles of length %f is not missed", (count, length) => {
  const top = length === 1 ? 2000 : 8;
  const logs = midpoints(400000, top).map(
    (kappa) => logBesselI0(count * length * kappa) - (count + 1) * logBesselI0(kappa),
  );
  expect(logBayesFactor("conjugate", 20, count, length)).toBeCloseTo(
    logSumExp(logs) + Math.log(top / 400000 / 2.083233),
    5,
  );
});

test("one angle is no evidence under any prior", () => {
  for (const prior of Object.keys(PRIORS))
    expect(logBayesFactor(prior, 20, 1, 1)).toBeCloseTo(0, 8);
});

test("the kernel's Fourier form equals the direct sum, with an isolated angle too", () => {
  const rng = new Rng(1);
  const angles = Float64Array.from({ length: 60 }, (_, k) =>
    k === 0 ? 4.2 : drawVonMises(1, 60, rng),
  );
  const leftOut = (kappa, j) =>
    logSumExp(angles.filter((_, k) => k !== j).map((x) => kappa * Math.cos(x - angles[j]))) -
    logBesselI0(kappa) -
    Math.log(59);
  const kappas = midpoints(2000, 40);
  const logs = kappas.map((kappa) =>
    angles.reduce((sum, _, j) => sum + leftOut(kappa, j), logJeffreys(kappa)),
  );
  expect(kernelEvidence(angles).logBayesFactor).toBeCloseTo(
    logSumExp(logs) - logSumExp(kappas.map(logJeffreys)),
    4,
  );
});

test.each([
  [6, undefined],
  [25, undefined],
  [200, 36],
  [60, 16],
])("every test holds its level on %i angles rounded to %s steps", (count, steps) => {
  const rng = new Rng(2);
  const draw = () => (steps ? (TURN * rng.integer(steps)) / steps : TURN * rng.uniform());
  const results = Array.from({ length: 1000 }, () =>
    classicalTests(Float64Array.from({ length: count }, draw), steps, 99, rng),
  );
  for (const name of Object.keys(results[0])) {
    const level = mean(results.map((tests) => Number(tests[name].p <= 0.05)));
    expect(level, name).toBeLessThan(0.075);
    // On coarse data Rao's statistic takes very few values, which makes its test cautious.
    if (!steps || name !== "rao") expect(level, name).toBeGreaterThan(0.025);
  }
});

test("Rayleigh's p stays above zero for small, tight samples", () => {
  for (let count = 2; count < 50; count++)
    for (const length of [0.8, 0.9, 0.95, 1]) expect(rayleighP(count, length)).toBeGreaterThan(0);
});

test("opposite peaks are blind to Rayleigh but not to the kernel", () => {
  const rng = new Rng(3);
  const response = Array.from({ length: 60 }, (_, k) => drawVonMises(k * Math.PI, 10, rng));
  const { statistics, headline } = analyse(uniformity, dataset(uniformity, { response }));
  expect(statistics.rayleighP).toBeGreaterThan(0.5);
  expect(statistics.probabilityKernel).toBeGreaterThan(0.99);
  expect(headline).toMatch(/no single peak/);
});
