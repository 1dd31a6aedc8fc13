import { expect, test } from "vitest";
import { createWalk, walkStep } from "../../../core/mcmc/metropolis.ts";
import { sliceStep } from "../../../core/mcmc/slice.ts";
import { Rng } from "../../../core/random/rng.ts";
import { mean, variance } from "../../../core/stats/summary.ts";

test("slice steps sample a gamma", () => {
  const rng = new Rng(1);
  let x = 1;
  const logDensity = (y) => (y > 0 ? 2 * Math.log(y) - y : -Infinity);
  const draws = Array.from({ length: 100000 }, () => (x = sliceStep(x, logDensity, 1, rng)));
  expect(mean(draws)).toBeCloseTo(3, 1);
  expect(variance(draws)).toBeCloseTo(3, 0.6);
});

test("the adaptive walk learns a narrow, tilted normal", () => {
  const rng = new Rng(2);
  const logDensity = ([a, b]) => -0.5 * ((a / 10) ** 2 + ((b - a) / 0.5) ** 2);
  const walk = createWalk(2, 0.1);
  const position = new Float64Array(2);
  let current = 0;
  const draws = Array.from({ length: 64000 }, (_, i) => {
    current = walkStep(walk, position, current, logDensity, i < 4000, rng) ?? current;
    return [...position];
  }).slice(4000);
  expect(variance(draws.map(([a]) => a)) / 100).toBeCloseTo(1, 0.8);
  expect(variance(draws.map(([a, b]) => b - a)) / 0.25).toBeCloseTo(1, 0.8);
});
