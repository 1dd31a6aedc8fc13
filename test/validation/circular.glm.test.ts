// circular.glm against direct quadrature, the simulations of Mulder (2019), and held-out angles.
import { afterAll, beforeAll, expect, test } from "vitest";
import { TURN, resultant, summariseAngles, wrap } from "../../core/circular/angles.ts";
import { drawVonMises } from "../../core/circular/von-mises.ts";
import { Rng } from "../../core/random/rng.ts";
import { mean, quantile, summarise, variance } from "../../core/stats/summary.ts";
import { estimatesOf, kappaMode, shortestInterval } from "../../plugins/circular/glm/criteria.ts";
import { glm } from "../../plugins/circular/glm/index.ts";
import { unpack } from "../../plugins/circular/glm/parameters.ts";
import * as cases from "../plugins/circular/glm/cases.ts";
import { CALIBRATION_LIMIT } from "../support/calibration.ts";
import { predict, prepare, sample } from "../support/model.ts";
import { testProject } from "../support/project.ts";
import { FULL, reference, sharedPath, sharedTable } from "../support/shared.ts";

const { fit, range, standardised, table } = cases;
const exact = reference("circular-classics").glm_exact.values;
const radians = (degrees) => (degrees * TURN) / 360;
const show = (title, figures) =>
  console.log(
    title,
    JSON.stringify(figures, (_, x) => (x?.toPrecision ? +x.toPrecision(5) : x)),
  );

const SETS = {
  periwinkles: {
    layer: "periwinkles",
    field: "distance",
    read: Number,
    figures: (draws, statistics) => ({
      beta_mean: mean(draws("beta[distance]")),
      beta_sd: Math.sqrt(variance(draws("beta[distance]"))),
      beta_q025: quantile(draws("beta[distance]"), 0.025),
      beta_q975: quantile(draws("beta[distance]"), 0.975),
      kappa_mean: mean(draws("kappa")),
      beta0_mean_direction: resultant(draws("intercept")).direction,
      BF01_beta: 1 / statistics["bayesFactor[distance]"],
      P_beta_negative: 1 - statistics["probabilityPositive[distance]"],
    }),
  },
  pigeons_treatments: {
    layer: "pigeons-treatments",
    field: "treatment",
    read: String,
    figures: (draws, statistics) => ({
      kappa_mean: mean(draws("kappa")),
      beta0_mean_direction: wrap(resultant(draws("intercept")).direction),
      delta_on_mean_direction: wrap(resultant(draws("delta[treatment=on]")).direction),
      delta_v1_mean_direction: wrap(resultant(draws("delta[treatment=v1]")).direction),
      BF01_c_eq_on: 1 / statistics["bayesFactor[treatment=c:on]"],
      BF01_c_eq_v1: 1 / statistics["bayesFactor[treatment=c:v1]"],
      BF01_on_eq_v1: 1 / statistics["bayesFactor[treatment=on:v1]"],
    }),
  },
};

function load({ layer, field, read }) {
  const rows = sharedTable(`circular-classics/${layer}.csv`);
  const fields = { [field]: rows.map((row) => read(row[field])) };
  return { angles: rows.map((row) => radians(row.bearing_deg)), fields };
}

const project = testProject();
beforeAll(async () => {
  for (const { layer } of Object.values(SETS))
    await project.importFile(sharedPath(`circular-classics/${layer}.csv`), { name: layer });
});
afterAll(() => project.close());

test.each(Object.entries(SETS))("%s agree with quadrature", async (name, set) => {
  // The spread of independent runs is one run's Monte Carlo standard error.
  const { angles, fields } = load(set);
  const runs = range(20, (k) => {
    const { posterior, statistics } = fit(table(angles, fields), {}, { seed: 100 + k });
    return set.figures(posterior.parameter, statistics);
  });
  const data = { layer: set.layer, response: ["bearing_deg"], covariates: [set.field] };
  const summary = await project.fit({ model: glm.id, data });
  const rows = await project.exportRows(summary.name, { draws: true });
  const draws = (parameter) => {
    const { angle } = summary.parameters.find((each) => each.name === parameter);
    return Float64Array.from(rows, (row) => (angle ? radians(row[parameter]) : row[parameter]));
  };
  const found = set.figures(draws, summary.statistics);
  expect(summary.warnings).toEqual([]);
  for (const [key, value] of Object.entries(exact[name])) {
    const pooled = summarise(runs.map((run) => run[key]));
    const z = (found[key] - value) / pooled.sd;
    const pooledZ = ((pooled.mean - value) / pooled.sd) * Math.sqrt(runs.length);
    show(`${name} ${key}`, { exact: value, found: found[key], z, pooledZ });
    expect.soft(Math.abs(z), key).toBeLessThan(3);
    expect.soft(Math.abs(pooledZ), key).toBeLessThan(3);
  }
});

test("each periwinkle, left out, is predicted better than by the mean direction", () => {
  const { angles, fields } = load(SETS.periwinkles);
  const errors = angles.map((angle, row) => {
    const data = table(angles.with(row, NaN), fields);
    const prepared = prepare(glm, data);
    const draws = sample(glm, prepared, { draws: 500 }).draws();
    const predicted = predict(glm, data, prepared, draws).map(({ value }) => value[row]);
    const guesses = [predicted, angles.toSpliced(row, 1)];
    return guesses.map((each) => 1 - Math.cos(angle - resultant(each).direction));
  });
  const [model, baseline] = [0, 1].map((k) => mean(errors.map((each) => each[k])));
  const error = Math.sqrt(variance(errors.map(([a, b]) => a - b)) / errors.length);
  show("periwinkles, APE", { model, baseline, error });
  expect(model).toBeLessThan(baseline);
});

test("held-out Adriatic waves are predicted better than by the mean direction", async () => {
  const all = sharedTable("adriatic-waves/april_05_06_storm.csv");
  const rng = new Rng(1);
  const rows = all
    .filter(({ time }) => time === all[0].time)
    .map((row) => ({ ...row, held: Number(rng.uniform() < 0.2) }));
  await project.importRows("waves", rows);
  const covariates = ["lon", "lat", "hm0_m"];
  const data = { layer: "waves", response: ["dir_deg"], covariates, holdout: "held" };
  const { scores, warnings } = await project.fit({ model: glm.id, data });
  show("waves", { scores, warnings });
  expect(scores.ape).toBeLessThan(scores.baselines.mean.ape);
});

/** Means over data sets of 100 rows, with β₀ = π/2 and every β and δ at 0.8. */
function study(replicates, covariates, hasGroup, kappa) {
  const results = range(replicates, (seed) => {
    const rng = new Rng(seed, covariates);
    const fields = Object.fromEntries(
      range(covariates, (k) => [`x${k}`, standardised(range(100, () => rng.normal()))]),
    );
    if (hasGroup) fields.g = range(100, () => "ab"[rng.integer(2)]);
    const truth = (name) => ({ intercept: TURN / 4, "delta[g=a]": 0 })[name] ?? 0.8;
    const angles = cases.directions(fields, 100, truth).map((at) => drawVonMises(at, kappa, rng));
    const prepared = prepare(glm, table(angles, fields));
    const posterior = sample(glm, prepared, { warmup: 200, draws: 500, seed });
    const draws = posterior.draws().map(({ latent }) => unpack(prepared.design, latent));
    const covers = ({ lower, upper }, value) => Number(lower < value && value < upper);
    const coversAngle = (name) => covers(summariseAngles(posterior.parameter(name)), truth(name));
    const beta = summarise(posterior.parameter("beta[x0]"));
    const [lower, upper] = shortestInterval(posterior.parameter("kappa"));
    return {
      beta: beta.mean,
      kappa: kappaMode(prepared, draws, estimatesOf(draws).kappa),
      betaCoverage: covers(beta, 0.8),
      kappaCoverage: covers({ lower, upper }, kappa),
      interceptCoverage: coversAngle("intercept"),
      ...(hasGroup && { deltaCoverage: coversAngle("delta[g=b]") }),
    };
  });
  const figures = Object.fromEntries(
    Object.keys(results[0]).map((key) => [key, mean(results.map((each) => each[key]))]),
  );
  show(`${replicates} data sets, ${covariates} covariates`, figures);
  for (const key of Object.keys(figures).filter((each) => each.endsWith("Coverage")))
    expect(Math.abs(figures[key] - 0.95), key).toBeLessThan(3 * Math.sqrt(0.0475 / replicates));
  return figures;
}

const REPLICATES = FULL ? 500 : 100;

test("Table 2.1: one covariate, β = 0.8, κ = 2", () => {
  const { beta, kappa } = study(REPLICATES, 1, false, 2);
  // Between data sets, the two estimates have sds of about 0.09 and 0.25.
  expect(Math.abs(beta - 0.81)).toBeLessThan(0.005 + 0.27 / Math.sqrt(REPLICATES));
  expect(Math.abs(kappa - 2)).toBeLessThan(0.005 + 0.75 / Math.sqrt(REPLICATES));
});

test("Table 2.3: four covariates and a group, κ = 20, where the printed coverage is 0.70", () => {
  expect(study(REPLICATES, 4, true, 20).beta).toBeCloseTo(0.8, 1.7);
});

test.runIf(FULL).each([
  ["two covariates and two factors", cases.crossed, cases.CONJUGATE],
  ["diffuse angles", cases.oneCovariate, { priorCount: 1 }],
  ["tight angles", cases.crossed, { ...cases.CONJUGATE, priorLength: 0.98 }],
  ["the flat prior", cases.oneCovariate, { ...cases.CONJUGATE, effectPrior: "flat" }],
])("calibration with %s", (name, fieldsOf, options) => {
  const { scores, worst } = cases.calibration(2000, fieldsOf, options, 8);
  show(name, scores);
  expect(worst).toBeLessThan(CALIBRATION_LIMIT);
});
