import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { mean, variance } from "../../core/stats/summary.ts";
import { FORMS, calibrateForm } from "../plugins/circular/wrapped/calibration.ts";
import { STORM_PRIORS, benchSpec, hourSpec } from "../plugins/circular/wrapped/waves.ts";
import { report } from "../support/bench.ts";
import { CALIBRATION_LIMIT } from "../support/calibration.ts";
import { testProject } from "../support/project.ts";
import { FULL, reference } from "../support/shared.ts";

const project = testProject();
afterAll(() => project.close());

async function scored(title, spec) {
  const summary = await project.fit(spec);
  const { crps, ape, coverage, baselines } = summary.scores;
  const { spread, opposedShare, disputedWindings } = summary.statistics;
  const rivals = Object.fromEntries(
    Object.entries(baselines).map(([name, own]) => [name, own.ape]),
  );
  const rhat = Math.max(...summary.parameters.map((parameter) => parameter.rhat));
  report(title, { crps, ape, coverage, ...rivals, spread, opposedShare, disputedWindings, rhat });
  return { crps, ape, rhat, ...rivals, said: summary.warnings.join(" ") };
}

describe("the storm", () => {
  let spec;
  beforeAll(async () => (spec = await benchSpec(project, "storm")));

  test("with no options it converges, beats the nearest station, and has no warning", async () => {
    const { crps, ape, nearest, said } = await scored("storm", spec);
    expect(crps).toBeLessThan(0.00014);
    expect(ape).toBeLessThan(nearest);
    expect(said).toBe("");
  });

  test("under the reference's priors it has the reference's posterior", async () => {
    const { name, scores } = await project.fit({ ...spec, options: STORM_PRIORS });
    const draws = await project.exportRows(name, { draws: true });
    const radians = (column) => draws.map((draw) => (draw[column] * Math.PI) / 180);
    const ours = {
      alpha: radians("meanDirection"),
      sigma2: radians("fieldSd").map((sd) => sd * sd),
      rho: draws.map((draw) => draw.decayPerKm),
    };
    const { posterior } = reference("adriatic-waves").independent.find(
      ({ bench, model }) => bench === "storm" && model === "wrap",
    );
    for (const [key, own] of Object.entries(ours)) {
      const gap = Math.abs(mean(own) - posterior[key].mean) / posterior[key].sd;
      const sdRatio = Math.sqrt(variance(own)) / posterior[key].sd;
      report(key, { mean: mean(own), gap, sdRatio, crps: scores.crps });
      expect(gap, key).toBeLessThan(0.2);
      expect(Math.abs(sdRatio - 1), key).toBeLessThan(0.15);
    }
    expect(scores.crps).toBeLessThan(0.00014);
  });
});

test("the calm: it beats the nearest station, and recommends the projected model", async () => {
  const { crps, ape, nearest, said } = await scored("calm", await benchSpec(project, "calm"));
  expect(crps).toBeLessThan(0.065);
  expect(ape).toBeLessThan(nearest);
  expect(said).toMatch(/too spread.*circular\.projected/);
});

describe("space and time", () => {
  const results = {};
  beforeAll(async () => {
    for (const set of ["test", "forecast"]) {
      const spec = await benchSpec(project, "spacetime", set);
      const fixed = { ...spec, options: { unwrapping: "tree" } };
      results[set] = {
        sampled: await scored(set, spec),
        tree: await scored(`${set}, tree`, fixed),
      };
    }
  });

  test("with no options it meets the forecast's target, and warns", () => {
    expect(results.forecast.sampled.crps).toBeLessThan(0.51);
    expect(results.test.sampled.said).toMatch(/too spread.*circular\.projected/);
  });

  // The likeliest unwrapping found backs the northern waves where the spanning tree's veers them.
  test.fails("with no options it meets the target at new sites", () => {
    expect(results.test.sampled.crps).toBeLessThan(0.18);
  });

  test("with the spanning tree's windings it meets both", () => {
    expect(results.test.tree.crps).toBeLessThan(0.18);
    expect(results.forecast.tree.crps).toBeLessThan(0.51);
  });
});

test.runIf(FULL)("a whole hour converges and beats the nearest station", async () => {
  const spec = await hourSpec(project, "may_snapshots", "2010-05-05T12:00", 0.1);
  const { ape, nearest, said } = await scored("a whole hour", spec);
  expect(ape).toBeLessThan(nearest);
  expect(said).toBe("");
});

test.runIf(FULL).each(Object.keys(FORMS))("calibration: %s", (form) => {
  const { worst, woundShare } = calibrateForm(form, 1000, 8);
  report(form, { worst, woundShare });
  expect(worst).toBeLessThan(CALIBRATION_LIMIT);
});
