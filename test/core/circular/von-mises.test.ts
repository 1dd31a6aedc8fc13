import { expect, test } from "vitest";
import { TURN, wrap } from "../../../core/circular/angles.ts";
import {
  concentrationAt,
  fourierCoefficients,
  logBesselI0,
  resultantLengthAt,
  scaledBesselI,
} from "../../../core/circular/bessel.ts";
import {
  drawConcentration,
  drawVonMises,
  vonMisesCdf,
  vonMisesLogDensity,
} from "../../../core/circular/von-mises.ts";
import { Rng } from "../../../core/random/rng.ts";
import { mean } from "../../../core/stats/summary.ts";

const grid = (count, from, to) =>
  Array.from({ length: count }, (_, k) => from + ((k + 0.5) * (to - from)) / count);
/** e^(−x) I_p(x) as an integral over the circle, where the midpoint rule is exact to rounding. */
const byIntegral = (p, x) =>
  mean(grid(4000, 0, TURN).map((t) => Math.exp(x * (Math.cos(t) - 1)) * Math.cos(p * t)));

test.each([0, 0.3, 7, 24.9, 25, 800])("Bessel functions at %f match their integrals", (x) => {
  expect(scaledBesselI(0, x)).toBeCloseTo(byIntegral(0, x), 13);
  expect(scaledBesselI(1, x)).toBeCloseTo(byIntegral(1, x), 13);
  expect(fourierCoefficients(x)[4]).toBeCloseTo(byIntegral(5, x) / byIntegral(0, x), 12);
});

test.each([1e-4, 0.5, 3, 40, 9e3, 2e4, 3e6, 1e8])("A⁻¹ undoes A at κ = %f", (kappa) => {
  expect(concentrationAt(resultantLengthAt(kappa)) / kappa).toBeCloseTo(1, 6);
});

test.each([0.01, 2, 300])("density, distribution function and draws agree at κ = %f", (kappa) => {
  const cdf = vonMisesCdf(6, kappa);
  const x = 0.7 / Math.sqrt(1 + kappa);
  const mass =
    (x + Math.PI) *
    mean(grid(200000, -Math.PI, x).map((t) => Math.exp(vonMisesLogDensity(6 + t, 6, kappa))));
  expect(cdf(6 + x)).toBeCloseTo(mass, 7);
  const rng = new Rng(1);
  expect(
    mean(Array.from({ length: 200000 }, () => Number(wrap(drawVonMises(6, kappa, rng) - 6) < x))),
  ).toBeCloseTo(mass, 2);
});

test.each([
  [10, 8],
  [1, 0],
  [1, 0.9],
  [30, -12],
  [50, 3],
  [5000, 4990],
])("concentration draws for %i angles with cosines summing to %f are exact", (count, cosines) => {
  const rng = new Rng(2);
  const draws = Float64Array.from({ length: 40000 }, () =>
    drawConcentration(count, cosines, rng),
  ).sort();
  const kappas = grid(40000, 0, 2 * draws.at(-1));
  const logs = kappas.map((kappa) => cosines * kappa - count * logBesselI0(kappa));
  const top = logs.reduce((a, b) => Math.max(a, b));
  const weights = logs.map((log) => Math.exp(log - top));
  for (const p of [0.05, 0.3, 0.7, 0.95]) {
    const below =
      mean(weights.map((weight, k) => (kappas[k] < draws[p * draws.length] ? weight : 0))) /
      mean(weights);
    expect(Math.abs(below - p)).toBeLessThan(0.01);
  }
});
