import fc from "fast-check";
import { expect, test } from "vitest";
import { TURN, summariseAngles, wrap } from "../../../core/circular/angles.ts";
import {
  DEFAULT_CONVENTION,
  directionInWords,
  fromBearing,
  toBearing,
} from "../../../core/circular/convention.ts";
import {
  arcDistanceSums,
  binCounts,
  circularMedian,
  roundingOf,
} from "../../../core/circular/sample.ts";
import { arcCrps, cosineCrps, crps } from "../../../core/stats/scores.ts";
import { mean } from "../../../core/stats/summary.ts";

const radians = (...degrees) => Float64Array.from(degrees, (each) => (each * TURN) / 360);
const samples = fc
  .array(fc.integer({ min: 0, max: 359 }), { minLength: 1, maxLength: 25 })
  .map((degrees) => radians(...degrees));
const arc = (a, b) => Math.abs(wrap(a - b));

test("arc sums and the three CRPS equal their double sums", () => {
  const direct = (draws, y, d) =>
    mean(draws.map((x) => d(x, y))) - mean(draws.map((x) => mean(draws.map((z) => d(x, z))))) / 2;
  fc.assert(
    fc.property(samples, (angles) => {
      const sorted = angles.toSorted();
      arcDistanceSums(sorted).forEach((sum, k) =>
        expect(sum).toBeCloseTo(angles.length * mean(angles.map((x) => arc(x, sorted[k]))), 9),
      );
      expect(crps(angles, 2)).toBeCloseTo(
        direct(angles, 2, (a, b) => Math.abs(a - b)),
        10,
      );
      expect(arcCrps(angles, 6)).toBeCloseTo(direct(angles, 6, arc), 10);
      expect(cosineCrps(angles, 6)).toBeCloseTo(
        direct(angles, 6, (a, b) => 1 - Math.cos(a - b)),
        10,
      );
    }),
    { seed: 1 },
  );
});

test("the median crosses north, splits an even count, and is NaN when there is none", () => {
  expect(circularMedian(radians(350, 355, 20))).toBeCloseTo(radians(355)[0], 12);
  expect(circularMedian(radians(340, 350, 20, 60))).toBeCloseTo(radians(5)[0], 12);
  expect(circularMedian(radians(0, 120, 240))).toBeNaN();
});

test("an arc runs from lower to upper through north", () => {
  const { lower, upper } = summariseAngles(
    radians(...Array.from({ length: 41 }, (_, k) => k - 20)),
  );
  expect([lower, upper].map((edge) => (edge * 360) / TURN)).toEqual([
    expect.closeTo(341, 9),
    expect.closeTo(19, 9),
  ]);
});

test("rounding is found, and angles on a bin's edge are shared", () => {
  expect(roundingOf(radians(3, 13, 203))).toBe(36);
  expect(roundingOf(Float64Array.of(0.1234, 2.5678, 4.1))).toBeUndefined();
  expect(binCounts(radians(350, 45, 180), 4)).toEqual([1.5, 0.5, 1, 0]);
});

test("conventions meet the compass", () => {
  const mathematical = { ...DEFAULT_CONVENTION, zero: "east", sense: "counterclockwise" };
  expect(toBearing(90, mathematical)).toBe(0);
  expect(fromBearing(180, mathematical)).toBe(270);
  expect(directionInWords(Math.PI, mathematical)).toBe("180° (W)");
  expect(directionInWords(Math.PI, { ...DEFAULT_CONVENTION, unit: "axial-degrees" })).toBe(
    "90° (E–W)",
  );
  expect(directionInWords(TURN - 1e-9, { ...DEFAULT_CONVENTION, unit: "hours" })).toBe("00:00");
});
