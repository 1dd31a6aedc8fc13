import { expect, test } from "vitest";
import { gram } from "../../../core/linalg/product.ts";
import { findMode } from "../../../core/mcmc/mode.ts";
import { drawSplitT, fitSplitT, logMass, logSplitT } from "../../../core/mcmc/split-t.ts";
import { Rng } from "../../../core/random/rng.ts";
import { mean } from "../../../core/stats/summary.ts";

test("a Gaussian's mode and covariance are found from far away", () => {
  // The precision [[50, −30], [−30, 20]] has the inverse [[0.2, 0.3], [0.3, 0.5]].
  const logDensity = ([x, y]) => -25 * (x - 3) ** 2 + 30 * (x - 3) * (y + 7) - 10 * (y + 7) ** 2;
  const mode = findMode(logDensity, Float64Array.of(-10, 10));
  expect(mode.position[0]).toBeCloseTo(3, 1);
  expect(mode.position[1]).toBeCloseTo(-7, 1);
  const covariance = gram(mode.factor, 2, 2);
  [0.2, 0.3, 0.3, 0.5].forEach((value, at) => expect(covariance[at]).toBeCloseTo(value, 2));
});

test("the search follows a curved valley, and steps back from where the density fails", () => {
  const valley = ([x, y]) => (y < -0.5 ? NaN : -10 * (1 - x) ** 2 - 1000 * (y - x * x) ** 2);
  const { position } = findMode(valley, Float64Array.of(-1.2, 1));
  expect(Math.hypot(position[0] - 1, position[1] - 1)).toBeLessThan(0.03);
  expect(() => findMode(valley, Float64Array.of(0, -1))).toThrow(/not finite/);
});

test("the split t's draws follow its density, and it leans as the target does", () => {
  // x is the log of a Gamma(2) variable, and y given x is N(x, 1). The integral is √(2π).
  const logDensity = ([x, y]) => 2 * x - Math.exp(x) - 0.5 * (y - x) ** 2;
  const shape = fitSplitT(logDensity, findMode(logDensity, Float64Array.of(0, 0)));
  expect(shape.below[0]).toBeGreaterThan(1.3 * shape.above[0]);
  expect(Math.exp(logMass(shape)) / Math.sqrt(2 * Math.PI)).toBeCloseTo(1, 1);
  const rng = new Rng(1);
  const draws = Array.from({ length: 40_000 }, () => drawSplitT(shape, rng));
  const weights = draws.map((at) => Math.exp(logDensity(at) - logSplitT(shape, at)));
  expect(mean(weights) / Math.sqrt(2 * Math.PI)).toBeCloseTo(1, 2);
  // E y = ψ(2) = 1 − γ
  expect(mean(draws.map((at, k) => at[1] * weights[k])) / mean(weights)).toBeCloseTo(0.4228, 1);
});
