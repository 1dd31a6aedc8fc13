import { expect, test } from "vitest";
import { drawInverseWishart } from "../../../core/random/multivariate.ts";
import { Rng } from "../../../core/random/rng.ts";
import { drawTruncatedNormal } from "../../../core/random/truncated.ts";
import { millsRatio, normalCdf, normalDensity } from "../../../core/stats/special.ts";
import { mean, variance } from "../../../core/stats/summary.ts";

const many = (count, draw) => Float64Array.from({ length: count }, draw);

test("the generator gives xoshiro128**'s first outputs from the state 1, 2, 3, 4", () => {
  const rng = new Rng(0);
  rng.state.set([1, 2, 3, 4]);
  expect([...many(5, () => rng.bits() >>> 0)]).toEqual([11520, 0, 5927040, 70819200, 2031721883]);
});

test("streams repeat, and differ from one another", () => {
  const first = (...keys) => new Rng(...keys).uniform();
  expect(first(1, 0)).toBe(first(1, 0));
  expect(
    new Set([first(1), first(1, 0), first(1, 1), first(2, 0), first(0, 1), first(2 ** 32 + 1)])
      .size,
  ).toBe(6);
  expect(variance(many(20000, (_, i) => first(1, i)))).toBeCloseTo(1 / 12, 2);
});

test("normals follow Φ, far into the tails", () => {
  const draws = new Rng(2).normals(new Float64Array(4e6));
  for (const x of [-4.2, -3.7, -2, -0.5, 0, 0.1, 1, 3, 4]) {
    const p = normalCdf(x);
    const share = draws.filter((draw) => draw < x).length / draws.length;
    expect(Math.abs(share - p)).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / draws.length));
  }
});

test.each([0.3, 1, 7.5])("gamma draws of shape %f have its mean and variance", (shape) => {
  const rng = new Rng(3);
  const draws = many(400000, () => rng.gamma(shape));
  expect(mean(draws) / shape).toBeCloseTo(1, 1.7);
  expect(variance(draws) / shape).toBeCloseTo(1, 1.3);
});

test("inverse-Wishart draws have mean scale / (degrees − n − 1)", () => {
  const rng = new Rng(4);
  const scale = Float64Array.of(2, -1, -1, 3);
  const draws = Array.from({ length: 40000 }, () => drawInverseWishart(10, scale, 2, rng));
  scale.forEach((entry, k) => expect(mean(draws.map((draw) => draw[k]))).toBeCloseTo(entry / 7, 2));
});

test("truncated normals have the right mean, near the centre and far from it", () => {
  const rng = new Rng(5);
  const average = (a, b) => mean(many(50000, () => drawTruncatedNormal(0, 1, a, b, rng)));
  expect(average(-1, 2)).toBeCloseTo(
    (normalDensity(-1) - normalDensity(2)) / (normalCdf(2) - normalCdf(-1)),
    1.7,
  );
  expect(average(8, Infinity)).toBeCloseTo(1 / millsRatio(8), 2.4);
  expect(average(-Infinity, -50)).toBeCloseTo(-1 / millsRatio(50), 3);
});
