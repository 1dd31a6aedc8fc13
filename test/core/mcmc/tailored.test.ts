import { expect, test } from "vitest";
import { identity } from "../../../core/linalg/product.ts";
import { createTailored, tailoredStep } from "../../../core/mcmc/tailored.ts";
import { Rng } from "../../../core/random/rng.ts";
import { mean, variance } from "../../../core/stats/summary.ts";

test("tailored moves sample a skewed, correlated target from a poor first guess", () => {
  // eˣ is Gamma(3), and y is x plus a narrow normal.
  const logDensity = ([x, y]) => 3 * x - Math.exp(x) - 50 * (y - x) ** 2;
  const rng = new Rng(2);
  const position = Float64Array.of(0, 0);
  const proposer = createTailored(position, identity(2));
  const draws = [];
  for (let step = 0; step < 42_000; step++) {
    tailoredStep(proposer, position, logDensity(position), logDensity, step < 2000, rng);
    if (step >= 2000) draws.push([Math.exp(position[0]), position[1] - position[0]]);
  }
  expect(proposer.stride).toBeGreaterThan(1);
  expect(mean(draws.map(([gamma]) => gamma))).toBeCloseTo(3, 1);
  expect(variance(draws.map(([gamma]) => gamma)) / 3).toBeCloseTo(1, 1);
  expect(variance(draws.map(([, gap]) => gap)) / 0.01).toBeCloseTo(1, 1);
});
