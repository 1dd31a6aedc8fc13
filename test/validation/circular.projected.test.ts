import { expect, test } from "vitest";
import { SYSTEMS, calibrateSystem } from "../plugins/circular/projected/stations.ts";
import { CALIBRATION_LIMIT } from "../support/calibration.ts";
import { testProject } from "../support/project.ts";
import { FULL } from "../support/shared.ts";
import { importBenchmark, importHours } from "./adriatic-hours.ts";

/** Fits, prints the scores, and expects convergence. */
async function scoresOf(title, project, spec) {
  const { scores, parameters, seconds } = await project.fit(spec);
  const rhat = Math.max(...parameters.map((each) => each.rhat));
  const ess = Math.min(...parameters.flatMap((each) => [each.essBulk, each.essTail]));
  const { crps, ape, coverage, baselines } = scores;
  const figures = { crps, ape, nearest: baselines.nearest?.ape, coverage, rhat, ess, seconds };
  console.log(
    title,
    Object.entries(figures)
      .map(([name, x]) => `${name} ${x?.toPrecision(3)}`)
      .join(", "),
  );
  expect.soft(rhat).toBeLessThanOrEqual(1.05);
  expect.soft(ess).toBeGreaterThanOrEqual(100);
  return scores;
}

test.each([
  ["storm", "test", 0.00011],
  ["calm", "test", 0.056],
  ["spacetime", "test", 0.076],
  ["spacetime", "forecast", 0.11],
])("with no options, the %s benchmark's %s set has a CRPS under %d", async (name, set, most) => {
  await using project = testProject();
  const { crps } = await scoresOf(
    `${name} ${set}`,
    project,
    await importBenchmark(project, name, set),
  );
  expect(crps).toBeLessThanOrEqual(most);
});

async function beatsNearest(file, hour, training) {
  await using project = testProject();
  const spec = await importHours(project, file, [hour], training);
  const { crps, ape, baselines } = await scoresOf(`${file} ${hour} ${training}`, project, spec);
  expect(Math.max(crps, ape)).toBeLessThan(baselines.nearest.ape);
}

test("it beats the nearest of 100 stations on a calm hour", () =>
  beatsNearest("april_02_03_calm", 12, 100));

test.runIf(FULL).each([
  ["april_05_06_storm", 12, 100],
  ["may_snapshots", 1, 100],
  ["april_05_06_storm", 12, 1200],
])("it beats the nearest station on %s, hour %d, from %d sites", beatsNearest);

test.runIf(FULL).each(Object.keys(SYSTEMS))("the sampler is calibrated: %s", (name) => {
  // With eight coefficients on fifteen records, the range takes up to a hundred sweeps to forget.
  const sampling = SYSTEMS[name].classes
    ? { warmup: 250, draws: 10, thin: 80 }
    : { warmup: 60, draws: 20, thin: 12 };
  const { scores, worst } = calibrateSystem(SYSTEMS[name], 250, sampling);
  console.log(
    name,
    Object.entries(scores)
      .map(([each, z]) => `${each} ${z.toFixed(1)}`)
      .join(", "),
  );
  expect(worst).toBeLessThan(CALIBRATION_LIMIT);
});
