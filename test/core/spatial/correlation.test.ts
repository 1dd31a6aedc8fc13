import { expect, test } from "vitest";
import { besselK, correlate, effectiveRangeFactor } from "../../../core/spatial/correlation.ts";
import { distancesKm } from "../../../core/spatial/sites.ts";

const distances = Float64Array.of(0, 1e-6, 0.03, 0.7, 2, 11, 400);

test("Bessel K matches tabulated values", () => {
  expect(besselK(0, 1)).toBeCloseTo(0.4210244382407083, 14);
  expect(besselK(1, 0.1)).toBeCloseTo(9.853844780870606, 12);
});

test.each([0.5, 1.5, 2.5])(
  "the interpolated Matérn meets its closed form at ν = %f",
  (smoothness) => {
    const exact = correlate({ family: "matern", smoothness }, distances, 1.3);
    const tabulated = correlate(
      { family: "matern", smoothness: smoothness + 1e-13 },
      distances,
      1.3,
    );
    exact.forEach((value, i) => expect(tabulated[i]).toBeCloseTo(value, 10));
  },
);

test("the other families, and their effective ranges", () => {
  expect(correlate({ family: "gaussian" }, distances, 0.5)[4]).toBeCloseTo(Math.exp(-1), 14);
  expect([...correlate({ family: "spherical" }, Float64Array.of(0, 1, 3), 0.5)]).toEqual([
    1, 0.3125, 0,
  ]);
  expect(effectiveRangeFactor({ family: "exponential" })).toBeCloseTo(Math.log(20), 10);
});

test("distances on the sphere cross the antimeridian, and on the plane are straight", () => {
  const sites = (surface, x, y) => ({ surface, x: Float64Array.from(x), y: Float64Array.from(y) });
  expect(distancesKm(sites("sphere", [179.5, -179.5], [0, 0]))[1]).toBeCloseTo(
    (6371 * Math.PI) / 180,
    8,
  );
  expect([...distancesKm(sites("plane", [0, 3], [0, 4]))]).toEqual([0, 5, 5, 0]);
});
