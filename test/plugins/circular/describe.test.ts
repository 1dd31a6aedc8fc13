import { expect, test } from "vitest";
import { TURN, wrapPositive } from "../../../core/circular/angles.ts";
import { drawVonMises } from "../../../core/circular/von-mises.ts";
import { Rng } from "../../../core/random/rng.ts";
import { mean } from "../../../core/stats/summary.ts";
import { describe, testVonMises } from "../../../plugins/circular/describe/description.ts";
import { describeAngles } from "../../../plugins/circular/describe/index.ts";
import { analyse, dataset } from "../../support/model.ts";
import { square } from "../../support/shapefile.ts";

const run = (degrees, rest = {}, options = {}) =>
  analyse(
    describeAngles,
    dataset(describeAngles, { response: degrees.map((each) => (each * TURN) / 360), ...rest }),
    options,
  );

test("two angles either side of north", () => {
  const { statistics } = run([340, 40]);
  expect(statistics.meanDirection).toBeCloseTo(10, 10);
  expect(statistics.resultantLength).toBeCloseTo(Math.cos(Math.PI / 6), 12);
});

test.each([
  [10, 4],
  [40, 1.5],
  [300, 0.5],
])("the interval of the mean covers, for %i angles at κ = %f", (count, kappa) => {
  const rng = new Rng(1);
  const covered = Array.from({ length: 4000 }, () => {
    const { direction, margin } = describe(
      Float64Array.from({ length: count }, () => drawVonMises(0, kappa, rng)),
    );
    return Number(Number.isNaN(margin) || wrapPositive(margin - direction) <= 2 * margin);
  });
  expect(Math.abs(mean(covered) - 0.95)).toBeLessThan(0.02);
});

test("the von Mises test holds its level, and sees two peaks", () => {
  const rng = new Rng(2);
  const pOf = (draw) => {
    const angles = Float64Array.from({ length: 30 }, draw);
    return testVonMises(angles, describe(angles), rng).p;
  };
  expect(
    Math.abs(mean(Array.from({ length: 100 }, () => pOf(() => drawVonMises(1, 2, rng)))) - 0.5),
  ).toBeLessThan(0.1);
  expect(pOf((_, k) => drawVonMises(k % 2 === 0 ? 0 : 2, 30, rng))).toBeLessThan(0.01);
});

test("both density curves integrate to one, for a tight sample too", () => {
  const rng = new Rng(3);
  for (const kappa of [1, 200]) {
    const [{ roses }] = run(
      Array.from({ length: 80 }, () => (drawVonMises(6, kappa, rng) * 360) / TURN),
    ).outputs;
    expect(roses[0].curves.map(({ density }) => TURN * mean(density))).toEqual([
      expect.closeTo(1, 6),
      expect.closeTo(1, 6),
    ]);
  }
});

test("a zero resultant, identical angles and a single angle are explained", () => {
  const cancelled = run([0, 90, 180, 270]);
  expect(cancelled.statistics).toMatchObject({ meanDirection: NaN, resultantLength: 0, kappa: 0 });
  expect(cancelled.warnings.join()).toMatch(/zero resultant.*no mean direction/);
  expect(run([5, 5, 5]).warnings.join()).toMatch(/all the same/);
  expect(run([5]).warnings.join()).toMatch(/too few/);
});

test("polygons split the sample, and what falls outside them is reported", () => {
  const sites = {
    surface: "plane",
    x: Float64Array.of(0.5, 0.6, 1.5, 9),
    y: Float64Array.of(0.5, 0.5, 0.5, 9),
  };
  const zones = {
    names: ["west", "east", "north"],
    shapes: [square(0, 0), square(1, 0), square(0, 1)].map((ring) => [[Float64Array.from(ring)]]),
  };
  const { statistics, warnings, outputs } = run([10, 30, 200, 100], { sites }, { zones });
  expect(statistics).toMatchObject({
    count: 4,
    "meanDirection[west]": expect.closeTo(20, 9),
    "count[east]": 1,
  });
  expect(warnings.join()).toMatch(/In no polygon.*1 angle.*No angle lies in 1 polygon/);
  expect([...outputs.at(-1).sites.x]).toEqual([0.5, 1.5]);
});
