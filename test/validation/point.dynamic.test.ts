import { Matrix, inverse } from "ml-matrix";
import { expect, test } from "vitest";
import { cholesky } from "../../core/linalg/cholesky.ts";
import { identity } from "../../core/linalg/product.ts";
import { VectorWalk } from "../../core/statespace/vector.ts";
import { mean, median } from "../../core/stats/summary.ts";
import { fullRank } from "../../plugins/point/dynamic/full-rank.ts";
import { dynamic } from "../../plugins/point/dynamic/index.ts";
import { predictiveProcess } from "../../plugins/point/dynamic/predictive-process.ts";
import { calibrateSystem, SYSTEMS } from "../plugins/point/dynamic/network.ts";
import { CALIBRATION_LIMIT } from "../support/calibration.ts";
import { dataset, prepare } from "../support/model.ts";
import { testProject } from "../support/project.ts";
import { FULL, reference, sharedTable } from "../support/shared.ts";
import { importTemperatures, SPEC } from "./northeastern-temperature.ts";

const expected = reference("ne-temperature");
/** The exponential's range × decay. */
const RANGE_FACTOR = -Math.log(0.05);

function within(name, found, target, tolerance) {
  console.log(`${name}: ${found.toPrecision(7)} (reference ${target})`);
  expect.soft(Math.abs(found - target), name).toBeLessThanOrEqual(tolerance);
}

const withinShare = (name, found, target, share) =>
  within(name, found, target, share * Math.abs(target));

function sitesOf(rows) {
  const column = (name) => Float64Array.from(rows, (row) => Number(row[name]));
  return { surface: "plane", x: column("x_km"), y: column("y_km") };
}

test.each(["full_gp", "knots25"])("the exact log-likelihood: %s", (system) => {
  const stations = sharedTable("ne-temperature/stations.csv");
  const response = new Float64Array(4 * stations.length);
  for (const { station, t, temp_c, holdout } of sharedTable("ne-temperature/monthly.csv")) {
    if (t <= 4)
      response[(t - 1) * stations.length + (station - 1)] = holdout ? NaN : Number(temp_c);
  }
  const heights = response.map((_, cell) => Number(stations[cell % stations.length].elev_m));
  const columns = { covariates: [{ name: "elev_m", values: heights }] };
  const data = dataset(dynamic, { response, times: 4, sites: sitesOf(stations), columns });
  const model = prepare(dynamic, data, {
    ...(system === "full_gp"
      ? { spatial: "full" }
      : { knots: sitesOf(sharedTable("ne-temperature/knots25.csv")) }),
    priors: "paper",
    rangeBoundsKm: [RANGE_FACTOR / 0.003, RANGE_FACTOR / 0.003 + 1e-9],
  });
  const n = model.stations;
  const process =
    system === "full_gp" ? fullRank(model.space, n) : predictiveProcess(model.space, 4, n);
  const correlation = inverse(Matrix.from1DArray(n, n, process.weigh(0, identity(n), n)));
  // The state is β, then u.
  const design = Matrix.zeros(n, n + 2)
    .setSubMatrix(Matrix.from1DArray(n, 2, model.design.subarray(0, 2 * n)), 0, 0)
    .setSubMatrix(Matrix.eye(n), 0, 2);
  const times = [1000, 0, 0, 0].map((start, t) => {
    const step = Matrix.zeros(n + 2, n + 2)
      .setSubMatrix(Matrix.diag([start + 25, start + 1e-4]), 0, 0)
      .setSubMatrix(Matrix.mul(correlation, 2), 2, 2);
    const covariance = Float64Array.from(step.to1DArray());
    return {
      covariance,
      factor: cholesky(covariance, n + 2),
      scale: 1,
      observations: model.response.subarray(t * n, (t + 1) * n),
      design: Float64Array.from(design.to1DArray()),
      noiseVariance: 0.2,
    };
  });
  expect(model.dates.observed.reduce((a, b) => a + b)).toBe(expected.loglik_check.n);
  within(
    system,
    new VectorWalk(n + 2, n).logLikelihood(times),
    Number(expected.loglik_check[system]),
    0.01,
  );
});

/** Fits through a project, and scores the held-out cells and stations apart. */
async function run(months, settings, keep) {
  await using project = testProject();
  const rows = await importTemperatures(project, months, keep);
  const summary = await project.fit({ ...SPEC, ...settings }, "run");
  const estimates = new Map(
    (await project.exportRows("run")).map((row) => [`${row.unit} ${row.time}`, row]),
  );
  const draws = await project.exportRows("run", { draws: true });
  const score = (kind, first = 1, last = months) => {
    const pairs = rows
      .filter(({ holdout, t }) => holdout === kind && t >= first && t <= last)
      .map((row) => ({
        ...estimates.get(`${row.station} ${row.month}`),
        truth: Number(row.temp_c),
      }));
    return {
      rmse: Math.sqrt(mean(pairs.map((pair) => (pair.mean - pair.truth) ** 2))),
      coverage: mean(
        pairs.map((pair) => +(pair.pred_lower <= pair.truth && pair.truth <= pair.pred_upper)),
      ),
      width: mean(pairs.map((pair) => pair.pred_upper - pair.pred_lower)),
    };
  };
  const dated = (name) => summary.parameters.filter((each) => each.name.startsWith(`${name}[2`));
  const medianOf = (name) => median(draws.map((draw) => draw[name]));
  const medians = (name) => dated(name).map((each) => medianOf(each.name));
  return { summary, score, dated, medianOf, medians };
}

const meanDecay = (medians) => mean(medians("rangeKm").map((km) => RANGE_FACTOR / km));

test("the paper's priors with 25 knots give the reference posterior", async () => {
  const target = expected.blocked_sampler;
  const options = { knots: "knots25", priors: "paper" };
  const { summary, score, dated, medianOf, medians } = await run(61, {
    options,
    sampler: { thin: 1 },
  });
  withinShare("σ²", mean(medians("spatialVariance")), target.by_time.sigma2.avg_median, 0.05);
  withinShare("τ²", mean(medians("noiseVariance")), target.by_time.tau2.avg_median, 0.03);
  withinShare("φ", meanDecay(medians), target.by_time.phi.avg_median, 0.03);
  withinShare("G", summary.statistics.goodnessOfFit, target.G, 0.03);
  withinShare("P", summary.statistics.penalty, target.P, 0.03);
  withinShare(
    "Σ_η[1,1]",
    medianOf("driftVariance[intercept]"),
    target.sigma_eta["11"].median,
    0.07,
  );
  within("cells, RMSE", score("cell").rmse, target.holdout_cell.rmse, 0.01);
  within("cells, coverage", score("cell").coverage, target.holdout_cell.cover95, 0.015);
  const size = median(dated("intercept").map(({ essBulk }) => essBulk));
  console.log("stations", score("station"), "intercept ESS", size);
  expect(score("station").rmse).toBeLessThanOrEqual(0.75);
  expect(size).toBeGreaterThanOrEqual(300);
  expect(summary.warnings.join()).toContain("sits on its upper bound");
});

test("New England at full rank gives the reference posterior", async () => {
  const target = expected.spBayes.full_rank_corrected;
  const { summary, score, medians } = await run(
    24,
    { options: { priors: "paper" } },
    (station) => station.new_england === "1",
  );
  expect(summary.statistics.knots).toBeUndefined();
  withinShare("σ²", mean(medians("spatialVariance")), target.by_time.sigma2.avg_median, 0.05);
  withinShare("τ²", mean(medians("noiseVariance")), target.by_time.tau2.avg_median, 0.03);
  withinShare("D", summary.statistics.predictiveLoss, target.D, 0.03);
  within("cells, RMSE", score("cell").rmse, target.holdout_cell.rmse, 0.01);
});

test("with no options it converges, and predicts held-out cells and stations", async () => {
  const { summary, score, dated } = await run(61, {});
  const leastSize = Math.min(...dated("intercept").map(({ essBulk }) => essBulk));
  const worstRhat = Math.max(...summary.parameters.map(({ rhat }) => rhat));
  const byYear = [1, 13, 25, 37, 49].map((first) => score("station", first, first + 11));
  console.log({ cells: score("cell"), stations: score("station"), byYear, leastSize, worstRhat });
  expect(score("cell").rmse).toBeLessThanOrEqual(0.45);
  expect(score("station").rmse).toBeLessThanOrEqual(0.75);
  expect(leastSize).toBeGreaterThanOrEqual(300);
  expect(worstRhat).toBeLessThan(1.05);
  for (const [name, { rmse }] of Object.entries(summary.scores.baselines)) {
    expect(summary.scores.rmse, name).toBeLessThan(rmse);
  }
});

test("with no spatial effect it scores as least squares does at each date", async () => {
  const { score } = await run(61, { options: { spatial: "none" } });
  within("cells, RMSE", score("cell").rmse, expected.monthly_ols.rmse_cell, 0.02);
});

test.runIf(FULL).each(Object.keys(SYSTEMS))("a long calibration: %s", (system) => {
  const { worst } = calibrateSystem(SYSTEMS[system], 500, { draws: 12, thin: 16 });
  console.log(`${system}: worst z ${worst.toFixed(1)}`);
  expect(worst).toBeLessThan(CALIBRATION_LIMIT);
});
