import { expect, test } from "vitest";
import { TURN, resultant } from "../../../../core/circular/angles.ts";
import { logBesselI0 } from "../../../../core/circular/bessel.ts";
import { drawVonMises } from "../../../../core/circular/von-mises.ts";
import { diagnose } from "../../../../core/mcmc/diagnostics.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { mean, variance } from "../../../../core/stats/summary.ts";
import { CALIBRATION_LIMIT } from "../../../support/calibration.ts";
import * as cases from "./cases.ts";

const { ancova, fit, range, standardised, table } = cases;
const sum = (values) => values.reduce((a, b) => a + b, 0);

test("the sampler is calibrated with two covariates, two factors and the conjugate prior", () => {
  const { scores, worst } = cases.calibration(300, cases.crossed, cases.CONJUGATE);
  expect(worst, JSON.stringify(scores)).toBeLessThan(CALIBRATION_LIMIT);
});

test("and under the bounded flat prior", () => {
  const options = { ...cases.CONJUGATE, effectPrior: "flat", effectLimit: 2 };
  const { scores, worst } = cases.calibration(400, cases.oneCovariate, options);
  expect(worst, JSON.stringify(scores)).toBeLessThan(CALIBRATION_LIMIT);
});

const KAPPAS = range(120, (k) => (k + 0.5) / 6);

/** The likelihood integrated over each group's direction, at each κ. */
function overKappa(angles, groups) {
  const lengths = [...new Set(groups)].map((group) => {
    const own = angles.filter((_, row) => groups[row] === group);
    return own.length * resultant(own).length;
  });
  return KAPPAS.map((kappa) =>
    Math.exp(
      sum(lengths.map((length) => logBesselI0(kappa * length))) -
        angles.length * logBesselI0(kappa),
    ),
  );
}

const normal = (x) => Math.exp(-(x * x) / 2) / Math.sqrt(TURN);

test("an analysis of covariance has the Bayes factors and the mode of κ that quadrature gives", () => {
  const { angles, fields } = ancova();
  const x = standardised(fields.x);
  const betas = range(201, (k) => (k - 100) / 100);
  const at = (beta, groups) =>
    overKappa(
      angles.map((angle, row) => angle - 2 * Math.atan(beta * x[row])),
      groups,
    );
  const evidence = (groups) =>
    sum(betas.map((beta) => (sum(at(beta, groups)) * normal(beta)) / 100));
  const full = evidence(fields.g);
  const { statistics } = fit(table(angles, fields), {}, { draws: 5000 });
  const exact = {
    x: full / sum(at(0, fields.g)),
    g: full / evidence(fields.g.map(() => "")),
    "g=a:b": full / evidence(fields.g.map((group) => group === "c")),
    "g=b:c": full / evidence(fields.g.map((group) => group === "a")),
  };
  for (const [key, value] of Object.entries(exact)) {
    const error = statistics[`bayesFactorError[${key}]`];
    expect(error, key).toBeLessThan(0.15);
    expect(Math.abs(statistics[`bayesFactor[${key}]`] / value - 1), key).toBeLessThan(3.5 * error);
  }
  const rows = betas.map((beta) => at(beta, fields.g).map((value) => value * normal(beta)));
  const marginal = KAPPAS.map((_, k) => sum(rows.map((row) => row[k])));
  const mode = KAPPAS[marginal.indexOf(Math.max(...marginal))];
  expect(Math.abs(statistics.kappaMode - mode)).toBeLessThan(0.11);
  const inside = (_, k) => KAPPAS[k] > statistics.kappaLower && KAPPAS[k] < statistics.kappaUpper;
  expect(sum(marginal.filter(inside)) / sum(marginal)).toBeCloseTo(0.95, 1.6);
});

test("so has a regression on two correlated covariates", () => {
  const rng = new Rng(4);
  const x = standardised(range(25, () => rng.normal()));
  const z = standardised(x.map((value) => value + 0.35 * rng.normal()));
  const angles = x.map((value) => drawVonMises(2 * Math.atan(0.3 * value), 5, rng));
  const betas = range(61, (k) => (k - 30) / 20);
  const none = x.map(() => "");
  const at = (a, b) =>
    sum(
      overKappa(
        angles.map((angle, row) => angle - 2 * Math.atan(a * x[row] + b * z[row])),
        none,
      ),
    );
  const over = (of) => sum(betas.map((beta) => (of(beta) * normal(beta)) / 20));
  const full = over((a) => over((b) => at(a, b)));
  const { statistics } = fit(table(angles, { x, z }));
  expect(statistics["bayesFactor[x]"] / (full / over((b) => at(0, b)))).toBeCloseTo(1, 1.3);
  expect(statistics["bayesFactor[z]"] / (full / over((a) => at(a, 0)))).toBeCloseTo(1, 1.3);
});

test("chains cross between two modes of equal mass, and say that there are two", () => {
  // Each angle has its mirror image at the same x, so the posterior of β is symmetric.
  const rng = new Rng(2);
  const half = range(40, () => rng.normal());
  const turns = half.map((x) => drawVonMises(2 * Math.atan(2.5 * x), 30, rng));
  const data = table([...turns, ...turns.map((turn) => -turn)], { x: [...half, ...half] });
  const { posterior, warnings } = fit(data);
  for (const draws of posterior.byChain("beta[x]"))
    expect(mean(draws.map((beta) => Number(beta > 0)))).toBeCloseTo(0.5, 1);
  expect(warnings.join()).toMatch(/fit about equally well/);
});

test("DIC and WAIC equal their definitions", () => {
  const { angles, fields } = ancova();
  const { prepared, posterior, statistics } = fit(table(angles, fields), {}, { draws: 300 });
  const read = cases.reader(prepared);
  const byDraw = posterior
    .draws()
    .map((draw) => cases.logDensities(angles, fields, read(draw.parameters)));
  const byRow = angles.map((_, row) => byDraw.map((densities) => densities[row]));
  const waic = -2 * sum(byRow.map((each) => Math.log(mean(each.map(Math.exp))) - variance(each)));
  const direction = (level) => resultant(posterior.parameter(`mean[g=${level}]`)).direction;
  const estimate = (name) => {
    if (name === "intercept") return direction("a");
    if (name.startsWith("delta")) return direction(name.at(-2)) - direction("a");
    return mean(posterior.parameter(name));
  };
  const fitted = sum(cases.logDensities(angles, fields, estimate));
  expect(statistics.waic).toBeCloseTo(waic, 8);
  expect(statistics.dic).toBeCloseTo(-2 * fitted + 4 * (fitted - mean(byDraw.map(sum))), 8);
});

test("the search on a part of a large table finds strong effects", () => {
  const rng = new Rng(3);
  const [x, z] = range(2, () => standardised(range(6000, () => rng.normal())));
  const angles = x.map((value, row) => drawVonMises(2 * Math.atan(2 * value - z[row]), 10, rng));
  const { posterior, warnings } = fit(table(angles, { x, z }), {}, { draws: 100 });
  expect(mean(posterior.parameter("beta[x]"))).toBeCloseTo(2, 1);
  expect(mean(posterior.parameter("beta[z]"))).toBeCloseTo(-1, 1);
  expect(warnings.join()).toMatch(/add up to 3/);
});

test("a covariate that goes with a second factor mixes, and has the Bayes factor that it has with the first", () => {
  const rng = new Rng(5);
  const h = range(120, (row) => "pq"[row % 2]);
  const g = range(120, (row) => "ab"[Math.floor(row / 2) % 2]);
  const x = range(120, (row) => 4 * (row % 2) + rng.normal() / 2);
  const angles = x.map((value) => drawVonMises(value / 5, 6, rng));
  const [first, second] = [fit(table(angles, { h, g, x })), fit(table(angles, { g, h, x }))];
  expect(second.prepared.modes).toHaveLength(1);
  expect(diagnose(second.posterior.byChain("beta[x]")).essBulk).toBeGreaterThan(2000);
  expect(second.statistics["logBayesFactor[x]"]).toBeCloseTo(
    first.statistics["logBayesFactor[x]"],
    1,
  );
});
