import { CholeskyDecomposition, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { ownTargets } from "../../../../core/plugin/data.ts";
import { emptyPrediction, streamsFor } from "../../../../core/plugin/prediction.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { selectSites } from "../../../../core/spatial/sites.ts";
import { mean, variance } from "../../../../core/stats/summary.ts";
import { phaseOf } from "../../../../plugins/point/varying/dynamics.ts";
import { varying } from "../../../../plugins/point/varying/index.ts";
import { createLatent } from "../../../../plugins/point/varying/latent.ts";
import { Conditional, createLikelihood } from "../../../../plugins/point/varying/likelihood.ts";
import { hyperparametersAt } from "../../../../plugins/point/varying/priors.ts";
import { predict, prepare } from "../../../support/model.ts";
import { BOTH, FIXED_PRIORS, awkward, denseCovariance, stations } from "./cases.ts";

const PLAIN = { varyInSpace: [], varyInTime: [] };
const FORMS = {
  plain: PLAIN,
  default: {},
  "varying in space": { ...PLAIN, varyInSpace: ["a", "b"], correlation: "spherical" },
  "varying in time": { ...PLAIN, varyInTime: ["a", "b"], withoutConstant: ["intercept", "a", "b"] },
  autoregressive: { ...BOTH, dynamics: "autoregressive", correlation: "matern", smoothness: [1.5] },
  cyclic: { ...BOTH, cycleLength: 5, correlation: "gaussian" },
};

/** The model with its hyperparameters held at a point that is not the mode. */
function heldFixed(data, form, change = (position) => position) {
  const options = { ...FIXED_PRIORS, rangeBoundsKm: [30, 300], ...form };
  const model = prepare(varying, data, options);
  const size = model.mixture[0].shape.position.length;
  const position = change(Float64Array.of(0.2, -1.5, -0.7, -1.2, 0.3, 0.4, 1, -0.2).slice(0, size));
  const hyper = hyperparametersAt(model.priors, 0, position);
  const conditional = new Conditional(model.design);
  const logLikelihood = createLikelihood(model.design, options.constantPriorSd)(hyper, conditional);
  const draws = (count, rng = new Rng(2)) =>
    Array.from({ length: count }, () => {
      const { latent, coefficients } = createLatent(model.design, 0, position);
      conditional.draw(rng, coefficients);
      return { latent };
    });
  return { model, options, hyper, logLikelihood, draws };
}

function dense(data, { options, hyper }) {
  const all = [...data.response.keys()];
  const seen = all.filter((cell) => !Number.isNaN(data.response[cell]));
  const prior = denseCovariance(data, options, hyper);
  const among = prior.selection(seen, seen).add(Matrix.eye(seen.length).mul(hyper.noiseVariance));
  const y = Matrix.columnVector(seen.map((cell) => data.response[cell]));
  const root = new CholeskyDecomposition(among).lowerTriangularMatrix;
  const logDeterminant = 2 * root.diag().reduce((sum, x) => sum + Math.log(x), 0);
  const cross = prior.selection(all, seen);
  return {
    logLikelihood:
      -(seen.length * Math.log(2 * Math.PI) + logDeterminant + y.dot(solve(among, y))) / 2,
    means: cross.mmul(solve(among, y)).to1DArray(),
    covariance: prior.clone().sub(cross.mmul(solve(among, cross.transpose()))),
  };
}

describe.each(Object.entries(FORMS))("%s, on awkward data", (_, form) => {
  const data = awkward();

  test("the likelihood is that of one dense Gaussian", () => {
    const fixed = heldFixed(data, form);
    expect(fixed.logLikelihood).toBeCloseTo(dense(data, fixed).logLikelihood, 4);
  });

  test.each([true, false])("predictions have the dense distribution (joint: %s)", (joint) => {
    const count = 3000;
    const fixed = heldFixed(data, form);
    const { means, covariance } = dense(data, fixed);
    const targets = { ...ownTargets(data), joint };
    const predictions = predict(varying, data, fixed.model, fixed.draws(count), targets);
    const sds = covariance.diag().map(Math.sqrt);
    const errors = new Matrix(
      predictions.map(({ value }) => [...value.map((x, cell) => (x - means[cell]) / sds[cell])]),
    );
    expect(Math.max(...errors.mean("column").map(Math.abs)) * Math.sqrt(count)).toBeLessThan(4.5);
    const found = errors.transpose().mmul(errors).div(count);
    let worst = 0;
    for (const p of means.keys()) {
      for (const q of joint ? means.keys() : [p]) {
        const expected = covariance.get(p, q) / (sds[p] * sds[q]);
        const error = Math.sqrt((1 + expected ** 2) / count);
        worst = Math.max(worst, Math.abs(found.get(p, q) - expected) / error);
      }
    }
    expect(worst).toBeLessThan(5);
    const noise = predictions.map(({ value, observation }) => observation[5] - value[5]);
    expect(variance(noise) / fixed.hyper.noiseVariance).toBeCloseTo(1, 0.7);
  });
});

test("gaps too many for one stacked product give the same likelihood", () => {
  const times = [...Array(600).keys()];
  const missing = (t, i) => i === t % 6 || i === (t % 6 > 2 ? 0 : 5);
  const data = stations({ count: 6, times, missing });
  data.columns.covariates[0].values.forEach((_, cell, values) => (values[cell] = 1));
  data.columns.covariates[0].values[1] += 1e-9;
  // A covariate that is all but 1 takes the general route to what the intercept's shortcut gives.
  const general = { varyInSpace: ["a"], withoutConstant: ["a"] };
  const shortcut = { varyInSpace: ["intercept"] };
  const plain = { ...data, columns: { covariates: data.columns.covariates.slice(1) } };
  expect(heldFixed(data, general).logLikelihood).toBeCloseTo(
    heldFixed(plain, shortcut).logLikelihood,
    5,
  );
});

describe("limits", () => {
  const data = awkward();
  const plain = heldFixed(data, PLAIN, () => Float64Array.of(0.2, -1.5, 0.4)).logLikelihood;

  test("with no variance in space, or none in time, it is the plain Gaussian process", () => {
    const inSpace = { ...PLAIN, varyInSpace: ["intercept", "a"] };
    const inTime = { ...PLAIN, varyInTime: ["a"], withoutConstant: ["a"] };
    const flat = heldFixed(data, inSpace, () => Float64Array.of(0.2, -1.5, -25, 0.4));
    // The walk's start, with the constant's prior, takes the constant's place.
    const still = heldFixed(data, inTime, () => Float64Array.of(0.2, -1.5, -20, Math.log(4), 0.4));
    expect(flat.logLikelihood).toBeCloseTo(plain, 4);
    expect(still.logLikelihood).toBeCloseTo(plain, 4);
  });

  test("with no noise, a station's prediction is its datum, and so is a new place's on top of it", () => {
    const apart = stations({ missing: (t, i) => t === 1 && i === 2 });
    const fixed = heldFixed(apart, BOTH, (position) => position.with(1, -18));
    const own = ownTargets(apart);
    for (const targets of [own, { ...own, units: own.units.map(() => -1) }]) {
      const [{ observation }] = predict(varying, apart, fixed.model, fixed.draws(1), targets);
      const misses = observation.map((x, cell) => Math.abs(x - apart.response[cell]) || 0);
      expect(Math.max(...misses)).toBeLessThan(2e-3);
    }
  });
});

test("a surface is the effect of one more unit of its covariate, averaged over the dates", () => {
  const data = stations({ count: 9, missing: (_, i) => i === 8 });
  const options = { varyInSpace: ["a"], varyInTime: ["a"] };
  const model = prepare(varying, data, options);
  const sampler = varying.sampler(model);
  const rng = new Rng(1);
  const draw = sampler.draw(sampler.init(rng, 0), rng);
  const [a, b] = data.columns.covariates;
  const raised = { covariates: [{ ...a, values: a.values.map((x) => x + 1) }, b] };
  const [before] = predict(varying, data, model, [draw]);
  const [after] = predict(varying, data, model, [draw], { ...ownTargets(data), columns: raised });
  const effects = data.units.map((_, i) =>
    mean([0, 1, 2, 3].map((t) => after.value[9 * t + i] - before.value[9 * t + i])),
  );
  effects.forEach((effect, i) => expect(before.surfaces[0][i]).toBeCloseTo(effect, 10));
  const index = varying.parameters(model).findIndex(({ name }) => name === "effect[a]");
  expect(draw.parameters[index]).toBeCloseTo(mean(effects.slice(0, 8)), 10);
});

test("blocks of targets are parts of one draw, ahead of the data too", () => {
  const data = awkward();
  const fixed = heldFixed(data, BOTH);
  const [draw] = fixed.draws(1);
  const valuesAt = (units, block) => {
    const values = new Float64Array(3 * units.length).fill(0.5);
    const targets = {
      count: units.length,
      sites: selectSites(data.sites, units),
      units: Int32Array.from(units),
      times: Float64Array.of(4, 14, 20),
      timeIndices: Int32Array.of(3, -1, -1),
      columns: { covariates: ["a", "b"].map((name) => ({ name, values })) },
      joint: false,
    };
    const out = emptyPrediction(1, targets, varying.predict.surfaces(fixed.model));
    varying.predict.predictor(fixed.model, targets)(draw, streamsFor(1, 0, block), out);
    return out.value.filter((_, at) => units[at % units.length] === 5);
  };
  expect(valuesAt([8, 5, 2, 7], 1)).toEqual(valuesAt([5], 0));
});

test("the unit of time does not matter", () => {
  const data = awkward();
  const inMinutes = {
    ...data,
    times: { ...data.times, values: data.times.values.map((t) => 60 * t) },
  };
  const [hourly, minutely] = [data, inMinutes].map((each) => heldFixed(each, FORMS.autoregressive));
  expect(minutely.logLikelihood).toBeCloseTo(hourly.logLikelihood, 8);
});

test("a cycle of 365.25 days keeps within a day of the calendar", () => {
  for (let year = 2001; year < 2040; year++) {
    const days = (Date.UTC(year, 6, 1) - Date.UTC(2001, 0, 1)) / 86_400_000;
    expect(Math.abs(phaseOf(days, 365.25) - 181)).toBeLessThanOrEqual(1);
  }
  expect([0, 11, 12, 25].map((month) => phaseOf(month, 12))).toEqual([0, 11, 0, 1]);
});
