import { expect, test } from "vitest";
import {
  drawRadius,
  logRadialMass,
  projectedNormalLogDensity,
  sliceRadius,
} from "../../../core/circular/projected-normal.ts";
import { Rng } from "../../../core/random/rng.ts";
import { mean } from "../../../core/stats/summary.ts";

const midpoints = (count, end) =>
  Float64Array.from({ length: count }, (_, k) => ((k + 0.5) * end) / count);

test("the density has its known value, and integrates to 1", () => {
  const density = (angle, centre) =>
    Math.exp(projectedNormalLogDensity(angle, centre, [1, 0.9, 0.9, 1]));
  expect(density(0.5, [2, 0])).toBeCloseTo(0.4478723225, 9);
  for (const centre of [
    [0, 0],
    [2, 0],
    [-30, 20],
  ]) {
    const heights = midpoints(4000, 2 * Math.PI).map((angle) => density(angle, centre));
    expect(2 * Math.PI * mean(heights)).toBeCloseTo(1, 9);
  }
});

test.each([3, 0, -2.4, -2.6, -7, -1000])("the radial mass keeps its digits at %d", (d) => {
  const end = d < -2 ? -40 / d : 15;
  const heights = midpoints(200_000, end).map((x) => x * Math.exp(d * x - (x * x) / 2));
  expect(logRadialMass(d)).toBeCloseTo(Math.log(end * mean(heights)), 7);
});

test.each([
  [1, 0, 1.253314],
  [2, 3, 1.826745],
  [1, -4, 0.432484],
])("both radius samplers have the right mean at (%d, %d)", (precision, linear, expected) => {
  const rng = new Rng(1);
  let radius = 1;
  const exact = () => drawRadius(precision, linear, rng);
  const sliced = () => (radius = sliceRadius(radius, precision, linear, rng));
  for (const draw of [exact, sliced])
    expect(mean(new Float64Array(400_000).map(draw)) / expected).toBeCloseTo(1, 2);
});
