import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { diagnose } from "../../core/mcmc/diagnostics.ts";
import { ownTargets } from "../../core/plugin/data.ts";
import { Rng } from "../../core/random/rng.ts";
import { mean, present, summarise, variance } from "../../core/stats/summary.ts";
import { varying } from "../../plugins/point/varying/index.ts";
import { unpack } from "../../plugins/point/varying/latent.ts";
import { Conditional, createLikelihood } from "../../plugins/point/varying/likelihood.ts";
import { FORMS, calibrateForm } from "../plugins/point/varying/calibration.ts";
import { FIXED_PRIORS, stations } from "../plugins/point/varying/cases.ts";
import { plainGibbs } from "../plugins/point/varying/plain-gibbs.ts";
import {
  OZONE,
  TEMPERATURE,
  importSet,
  rowsOf,
  specOf,
} from "../plugins/point/varying/reference-data.ts";
import { report } from "../support/bench.ts";
import { CALIBRATION_LIMIT } from "../support/calibration.ts";
import { dataset, predict, prepare, sample } from "../support/model.ts";
import { testProject } from "../support/project.ts";
import { FULL, reference } from "../support/shared.ts";

const PLAIN = { priors: "paper", varyInSpace: [], varyInTime: [] };
const WALK = { ...PLAIN, varyInTime: ["cMAXTMP"], withoutConstant: ["intercept", "cMAXTMP"] };
/** The `exact` blocks of the reference files. */
const BLOCKS = [
  { set: OZONE, block: "dlm_rw", options: WALK },
  { set: OZONE, block: "dlm_rw_scaled_prior", options: { ...WALK, stepPrior: [2, 1e-4] } },
  { set: OZONE, block: "gp", options: PLAIN },
  { set: TEMPERATURE, block: "svc", options: { ...PLAIN, varyInSpace: ["soi", "grid"] } },
  { set: TEMPERATURE, block: "gp", options: PLAIN },
].map((each) => ({ ...each, title: `${each.set.folder}, ${each.block}` }));

/** The reference's names. Ours add a term in brackets. */
const NAMES = {
  sig2eps: "noiseVariance",
  sig2eta: "fieldVariance",
  sig2beta: "spatialVariance",
  sig2delta: "stepVariance",
  sig2_0: "startVariance",
  phi: "decayPerKm",
};

let project;
beforeAll(async () => {
  project = testProject();
  for (const set of [OZONE, TEMPERATURE]) await importSet(project, set);
});
afterAll(() => project.close());

/** One part of the rows as a Dataset. The files run station by station. */
function inMemory(set, split = "fit") {
  const { time, response, covariates, transform } = set.data;
  const rows = rowsOf(set).filter((row) => row.split === split);
  const byTime = [...Map.groupBy(rows, (row) => row[time]).values()];
  const numbers = (some, name) => Float64Array.from(some, (row) => parseFloat(row[name]));
  return dataset(varying, {
    times: byTime.length,
    response: numbers(byTime.flat(), response[0]).map((y) => (transform ? Math.sqrt(y) : y)),
    sites: { surface: "sphere", x: numbers(byTime[0], "lon"), y: numbers(byTime[0], "lat") },
    columns: {
      covariates: covariates.map((name) => ({ name, values: numbers(byTime.flat(), name) })),
    },
  });
}

/** Fits through the host, and scores the exported predictions on each part of the held-out rows. */
async function fitAndScore(set, options) {
  const summary = await project.fit(specOf(set, options));
  const exported = await project.exportRows(summary.name);
  const byCell = new Map(exported.map((row) => [`${row.unit} ${row.time}`, row]));
  const { time, response } = set.data;
  const score = (split) => {
    const pairs = rowsOf(set)
      .filter((row) => row.split === split && row[response[0]] !== "")
      .map((row) => [Number(row[response[0]]), byCell.get(`${row.station} ${row[time]}`)]);
    return {
      count: pairs.length,
      mse: mean(pairs.map(([y, row]) => (row.mean - y) ** 2)),
      coverage: mean(pairs.map(([y, row]) => Number(row.pred_lower <= y && y <= row.pred_upper))),
      width: mean(pairs.map(([, row]) => row.pred_upper - row.pred_lower)),
    };
  };
  return { summary, spatial: score("spatial"), forecast: score("forecast") };
}

const expectWithin = (found, wanted, share) =>
  expect(Math.abs(found / wanted - 1)).toBeLessThan(share);

describe.each(BLOCKS)("$title", ({ set, block, options, title }) => {
  const exact = reference(set.folder).exact[block];

  test("the log likelihood is exact", () => {
    const { at, value } = exact.loglik_check;
    const { design, priors } = prepare(varying, inMemory(set), options);
    const hyper = {
      ...Object.fromEntries(Object.entries(at).map(([name, x]) => [NAMES[name], x])),
      correlation: { family: "exponential" },
      decay: at.phi,
      persistence: [1],
      usualGap: 1,
    };
    const found = createLikelihood(design, priors.constantSd)(hyper, new Conditional(design));
    report(title, { logLikelihood: found.toFixed(3) });
    expect(Math.abs(found - Number(value))).toBeLessThan(0.01);
  });

  test("the coefficients are the exact posterior's", () => {
    const model = prepare(varying, inMemory(set), options);
    const draws = sample(varying, model)
      .draws()
      .map(({ latent }) => unpack(model.design, model.priors, latent));
    const parts = { alpha: "constants", beta_s: "surfaces", beta_t: "path" };
    for (const [name, part] of Object.entries(parts)) {
      expect(draws[0][part].length).toBe(exact[name]?.mean.length ?? 0);
      for (const [k, wanted] of exact[name]?.mean.entries() ?? []) {
        const found = summarise(draws.map((draw) => draw[part][k]));
        expect(Math.abs(found.mean - wanted) / exact[name].sd[k]).toBeLessThan(0.25);
        expectWithin(found.sd, exact[name].sd[k], 0.1);
      }
    }
  });

  test("so are the hyperparameters, the predictive loss and the hold-out scores", async () => {
    const { summary, spatial, forecast } = await fitAndScore(set, options);
    const gaps = Object.entries(exact.params).map(([name, wanted]) => {
      const found = summary.parameters.find((parameter) => parameter.name.startsWith(NAMES[name]));
      return Math.abs(found.mean - wanted.mean) / wanted.sd;
    });
    const loss = summary.statistics.predictiveLoss;
    report(title, {
      worstGapInSd: Math.max(...gaps),
      loss: loss.toFixed(1),
      ...spatial,
    });
    expect(Math.max(...gaps)).toBeLessThan(0.25);
    expectWithin(loss, exact.pmcc.D, 0.03);
    expect([spatial.count, forecast.count]).toEqual([exact.spatial.n, exact.forecast.n]);
    expectWithin(spatial.mse, exact.spatial.mse, 0.03);
    expectWithin(spatial.width, exact.spatial.width95, 0.03);
    expect(Math.abs(spatial.coverage - exact.spatial.cover95)).toBeLessThan(0.02);
    expect(summary.warnings.join().includes("far beyond")).toBe(set === TEMPERATURE);
  });

  // One date's forecasts share nearly all of their noise, so their error needs many draws to settle.
  test("so is the forecast", () => {
    const data = inMemory(set);
    const model = prepare(varying, data, options);
    const ahead = inMemory(set, "forecast");
    const targets = {
      ...ownTargets(ahead),
      units: Int32Array.from(ahead.units, () => -1),
      times: ahead.times.values.map((t) => t + data.times.values.length),
      timeIndices: Int32Array.from(ahead.times.values, () => -1),
    };
    const draws = Array(10).fill(sample(varying, model).draws()).flat();
    const predictions = predict(varying, data, model, draws, targets);
    const back = (y) => (set.data.transform ? y * y : y);
    const errors = ahead.response.map(
      (y, cell) => (mean(predictions.map((out) => back(out.observation[cell]))) - back(y)) ** 2,
    );
    report(title, { forecastMse: mean(present(errors)) });
    expectWithin(mean(present(errors)), exact.forecast.mse, 0.1);
  });
});

describe("with the standard priors", () => {
  async function reported(title, set, options) {
    const fitted = await fitAndScore(set, options);
    const { summary, spatial, forecast } = fitted;
    const rhat = Math.max(...summary.parameters.map((parameter) => parameter.rhat));
    report(title, {
      rhat,
      ...spatial,
      forecastMse: forecast.mse,
      forecastCoverage: forecast.coverage,
    });
    expect(rhat).toBeLessThan(1.02);
    return fitted;
  }

  test("ozone meets its targets with no options, and beats the baselines", async () => {
    const { summary, spatial, forecast } = await reported("ozone, no options", OZONE, {});
    expect(spatial.mse).toBeLessThanOrEqual(52);
    expect(forecast.mse).toBeLessThanOrEqual(75);
    expect(summary.warnings).toEqual([]);
    const { baselines, rmse } = summary.scores;
    report("ozone, all held-out rows", {
      rmse,
      ...Object.fromEntries(Object.entries(baselines).map(([name, each]) => [name, each.rmse])),
    });
    for (const baseline of Object.values(baselines)) expect(rmse).toBeLessThan(baseline.rmse);
  });

  test("temperature is interpolated better than by spTDyn, and a yearly cycle mends its forecast", async () => {
    const plain = await reported("temperature, no options", TEMPERATURE, {});
    const cyclic = await reported("temperature, cycle of 12", TEMPERATURE, { cycleLength: 12 });
    expect(plain.spatial.mse).toBeLessThan(
      reference(TEMPERATURE.folder).peers.spTDyn_svc.spatial.mse,
    );
    expect(plain.summary.warnings.join()).toMatch(/far beyond.*cycleLength/);
    expect(cyclic.forecast.mse).toBeLessThan(plain.forecast.mse / 2);
  });
});

test("the plain Gibbs sampler and the collapsed one agree", () => {
  const data = stations({
    count: 5,
    times: [0, 1, 2, 3, 4, 5],
    missing: (t, i) => t === i || t === 3,
  });
  data.columns.covariates.pop();
  const options = {
    ...FIXED_PRIORS,
    constantPriorSd: 1,
    varyInSpace: ["a"],
    dynamics: "autoregressive",
    decayPrior: [3, 100],
  };
  const collapsed = sample(varying, prepare(varying, data, options), { draws: 5000, thin: 1 });
  const plain = plainGibbs(data, options, FULL ? 40_000 : 10_000, new Rng(1));
  const scores = Object.entries(plain).map(([name, draws]) => {
    const both = [draws, collapsed.parameter(name)];
    const errors = both.map((each) => variance(each) / diagnose([each]).essBulk);
    return Math.abs(mean(both[0]) - mean(both[1])) / Math.sqrt(errors[0] + errors[1]);
  });
  report("plain against collapsed", { worstZ: Math.max(...scores) });
  expect(Math.max(...scores)).toBeLessThan(3.5);
});

test.runIf(FULL).each(Object.keys(FORMS))("calibration: %s", (name) => {
  const { scores, worst } = calibrateForm(FORMS[name], 200, 2);
  report(`calibration, ${name}`, { quantities: Object.keys(scores).length, worst });
  expect(worst).toBeLessThan(CALIBRATION_LIMIT);
});
