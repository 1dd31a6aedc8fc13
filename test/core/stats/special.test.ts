import fc from "fast-check";
import { expect, test } from "vitest";
import { logGamma, normalCdf, normalQuantile } from "../../../core/stats/special.ts";
import { mean, quantile, summarise, variance } from "../../../core/stats/summary.ts";

test("Φ, its inverse and log Γ give R's values", () => {
  expect(normalCdf(1.96)).toBeCloseTo(0.9750021048517795, 14);
  expect(normalCdf(-2.5) / 0.006209665325776135).toBeCloseTo(1, 13);
  expect(normalCdf(-10) / 7.619853024160527e-24).toBeCloseTo(1, 12);
  expect(normalQuantile(0.975)).toBeCloseTo(1.959963984540054, 13);
  expect(normalQuantile(normalCdf(-20))).toBeCloseTo(-20, 12);
  expect(logGamma(0.5)).toBeCloseTo(0.5 * Math.log(Math.PI), 13);
  expect(logGamma(21)).toBeCloseTo(Math.log(2432902008176640000), 12);
});

test("quantiles by selection equal quantiles by sorting", () => {
  const numbers = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 60 });
  fc.assert(
    fc.property(numbers, fc.integer({ min: 0, max: 40 }), (values, k) => {
      const sorted = values.toSorted((a, b) => a - b);
      const at = (k / 40) * (values.length - 1);
      const expected =
        sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
      expect(quantile(Float64Array.from(values), k / 40)).toBeCloseTo(expected, 10);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("the fast summary equals the plain one, whatever the shape", () => {
  const numbers = fc.array(fc.integer({ min: -30, max: 30 }), {
    minLength: 2,
    maxLength: 300,
    size: "max",
  });
  fc.assert(
    fc.property(numbers, fc.constantFrom(0, 1, 2, 5), (bases, power) => {
      const values = Float64Array.from(bases, (base) => 1e6 + base ** power);
      const plain = [
        mean(values),
        Math.sqrt(variance(values)),
        quantile(values.slice(), 0.025),
        quantile(values.slice(), 0.975),
      ];
      expect(Object.values(summarise(values))).toEqual(
        plain.map((value) => expect.closeTo(value, 5)),
      );
    }),
    { seed: 1, numRuns: 1000 },
  );
});
