import { Matrix, inverse } from "ml-matrix";
import { expect, test } from "vitest";
import { TURN, wrap } from "../../../../core/circular/angles.ts";
import { ownTargets } from "../../../../core/plugin/data.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { logSumExp } from "../../../../core/stats/special.ts";
import { mean, variance } from "../../../../core/stats/summary.ts";
import { covarianceAt } from "../../../../plugins/circular/wrapped/covariance.ts";
import { wrapped } from "../../../../plugins/circular/wrapped/index.ts";
import { Marginal } from "../../../../plugins/circular/wrapped/marginal.ts";
import { pack, unpack } from "../../../../plugins/circular/wrapped/parameters.ts";
import {
  drawBlockWinding,
  drawEachWinding,
} from "../../../../plugins/circular/wrapped/windings.ts";
import { CALIBRATION_LIMIT } from "../../../support/calibration.ts";
import { predict, prepare, sample } from "../../../support/model.ts";
import { calibrateForm } from "./calibration.ts";
import { denseCovariance, logNormalDensity, northerly, scattered } from "./cases.ts";

function withGaps(design, gaps) {
  const data = scattered({ ...design, angle: northerly });
  for (const cell of gaps) data.response[cell] = NaN;
  return data;
}

test("with no windings, it is ordinary Bayesian kriging", () => {
  const data = withGaps({ sites: 16 }, [3]);
  const options = { correlation: "exponential", nugget: false, variancePrior: [3, 0.1] };
  const model = prepare(wrapped, data, { ...options, decayBounds: [0.002, 0.1] });
  const posterior = sample(wrapped, model, { draws: 4000 });
  const draws = posterior.draws();
  expect(draws.some(({ latent }) => unpack(model, latent).windings.some(Boolean))).toBe(false);

  // The Student t predictive at each decay of a fine grid, weighed by its marginal likelihood.
  const cells = [...data.response.keys()].filter((cell) => cell !== 3);
  const y = Matrix.columnVector(cells.map((cell) => wrap(data.response[cell])));
  const ones = Matrix.ones(15, 1);
  const grid = Array.from({ length: 200 }, (_, k) => {
    const decay = 0.002 + (0.098 * (k + 0.5)) / 200;
    const correlation = {
      decayPerKm: decay,
      spaceExponent: 0.5,
      halfLife: 1,
      timeExponent: 1,
      interaction: 0,
    };
    const unit = { correlation, sds: [1], nuggets: [0] };
    const covariance = denseCovariance(data, unit, cells);
    const precision = inverse(covariance);
    const form = (a, b) => a.dot(precision.mmul(b));
    const cross = denseCovariance(data, unit, cells, [3]);
    const total = form(ones, ones);
    const level = form(ones, y) / total;
    const residuals = Matrix.sub(y, level);
    const [shape, rate] = [3 + 7, 0.1 + form(residuals, residuals) / 2];
    const kriged = level + form(cross, residuals);
    const share = 1 - form(cross, cross) + (1 - form(cross, ones)) ** 2 / total;
    const logWeight =
      logNormalDensity(
        covariance,
        cells.map(() => 0),
      ) -
      Math.log(total) / 2 -
      shape * Math.log(rate);
    const sill = rate / (shape - 1);
    return { logWeight, decay, level, sill, kriged, square: kriged ** 2 + sill * share };
  });
  const logTotal = logSumExp(grid.map(({ logWeight }) => logWeight));
  const exact = (name) =>
    grid.reduce((sum, at) => sum + Math.exp(at.logWeight - logTotal) * at[name], 0);
  const predicted = predict(wrapped, data, model, draws).map(({ value }) => wrap(value[3]));
  const sampled = {
    decay: posterior.parameter("decayPerKm"),
    level: posterior.parameter("meanDirection").map(wrap),
    sill: posterior.parameter("fieldSd").map((degrees) => ((degrees * TURN) / 360) ** 2),
    kriged: predicted,
  };
  for (const [name, own] of Object.entries(sampled))
    expect(Math.abs(mean(own) - exact(name)) / Math.sqrt(variance(own)), name).toBeLessThan(0.06);
  expect(variance(predicted) / (exact("square") - exact("kriged") ** 2)).toBeCloseTo(1, 1);
});

test.each(["exact", "neighbours"])(
  "with no nugget, a station returns its datum: %s",
  (computation) => {
    const data = scattered({ sites: 12, times: 2, angle: (x, y, t) => x / 15 + y / 40 + t });
    const model = prepare(wrapped, data, {
      nugget: false,
      correlation: "exponential",
      computation,
    });
    const draws = sample(wrapped, model, { warmup: 20, draws: 10 }).draws();
    for (const [k, { observation }] of predict(wrapped, data, model, draws).entries()) {
      const misses = observation.map((angle, cell) => Math.abs(wrap(angle - data.response[cell])));
      // Kriging adds up to about 10⁻⁹ of the field's variance, to stay positive definite.
      const jitterSd = Math.sqrt(1e-9 * unpack(model, draws[k].latent).variance);
      expect(Math.max(...misses)).toBeLessThan(5 * jitterSd);
    }
  },
);

test.each([false, true])(
  "classes, slopes and windings give the dense kriging, joint %s",
  (joint) => {
    const gaps = [2, 9, 16, 17, 20];
    const data = withGaps({ sites: 7, times: 3, classes: 2, covariate: true }, gaps);
    const model = prepare(wrapped, data, { correlation: "power" });
    const { cells, covariates } = model.records;
    const unknowns = {
      position: Float64Array.of(0.5, 0, 0.5, -0.25, 0.25, 1, 3, 4),
      variance: 2 ** -6,
      coefficients: Float64Array.of(0.25, 0.5, -0.5, -0.25),
      windings: Int32Array.from(cells, (_, i) => Number(i === 4)),
    };
    const covariance = covarianceAt(model.priors, unknowns.position, unknowns.variance);
    const meanAt = (cell) => {
      const [direction, slope] = unknowns.coefficients.subarray(2 * (cell % 2));
      const x =
        (data.columns.covariates[0].values[cell] - covariates[0].centre) / covariates[0].spread;
      return model.frame + 2 * Math.atan(Math.tan(direction / 2) + slope * x);
    };
    const residuals = Array.from(cells, (cell, i) => {
      const unwrapped = model.frame + wrap(data.response[cell] - model.frame);
      return unwrapped + TURN * unknowns.windings[i] - meanAt(cell);
    });
    const cross = denseCovariance(data, covariance, gaps, cells);
    const weights = cross.mmul(inverse(denseCovariance(data, covariance, cells)));
    const means = weights.mmul(Matrix.columnVector(residuals)).to1DArray();
    const expected = denseCovariance(data, covariance, gaps).sub(weights.mmul(cross.transpose()));

    const count = 4000;
    const draws = Array.from({ length: count }, () => ({ latent: pack(unknowns, 0) }));
    const predictions = predict(wrapped, data, model, draws, { ...ownTargets(data), joint });
    const errors = gaps.map((cell, a) =>
      predictions.map(({ observation }) => wrap(observation[cell] - meanAt(cell) - means[a])),
    );
    const sds = expected.diag().map(Math.sqrt);
    for (const [a, own] of errors.entries()) {
      expect(Math.abs(mean(own)) / sds[a]).toBeLessThan(4 / Math.sqrt(count));
      for (let b = joint ? 0 : a; b <= a; b++) {
        const product = mean(own.map((x, k) => x * errors[b][k]));
        expect(Math.abs(product - expected.get(a, b)) / (sds[a] * sds[b])).toBeLessThan(0.08);
      }
    }
  },
);

test.each(["singly", "in blocks"])("windings drawn %s have their enumerated law", (way) => {
  const data = scattered({ sites: 3, angle: (x) => x / 10 });
  const model = prepare(wrapped, data, { correlation: "exponential", rangeKm: 150, nugget: false });
  const marginal = new Marginal(model);
  marginal.moveTo(new Float64Array(0));
  const { field } = marginal;
  const covariance = denseCovariance(
    data,
    covarianceAt(model.priors, new Float64Array(0), 12),
    model.records.cells,
  );
  const span = [-3, -2, -1, 0, 1, 2, 3];
  const states = span.flatMap((a) => span.flatMap((b) => span.map((c) => [a, b, c])));
  const logs = states.map((k) =>
    logNormalDensity(
      covariance,
      model.angles.map((x, i) => x + TURN * k[i]),
    ),
  );
  const rng = new Rng(1);
  const state = {
    field,
    variance: 12,
    white: field.whiten(model.angles),
    windings: new Int32Array(3),
  };
  const blocks = [
    [0, 1],
    [1, 2],
    [0, 1, 2],
  ].map((block) => Int32Array.from(block));
  const [sweeps, seen, zeros] = [60_000, {}, new Float64Array(3)];
  for (let sweep = 0; sweep < sweeps; sweep++) {
    if (way === "singly") drawEachWinding(state, rng);
    else for (const block of blocks) drawBlockWinding(state, block, zeros, rng);
    seen[state.windings.join()] = (seen[state.windings.join()] ?? 0) + 1 / sweeps;
  }
  const chances = logs.map((log) => Math.exp(log - logSumExp(logs)));
  expect(Math.max(...chances)).toBeLessThan(0.6);
  const misses = states.map((k, at) => Math.abs((seen[k.join()] ?? 0) - chances[at]));
  expect(Math.max(...misses)).toBeLessThan(0.012);
});

test.each(["space, wrapping", "regression"])("the sampler is calibrated: %s", (form) => {
  expect(calibrateForm(form, 80, 3).worst).toBeLessThan(CALIBRATION_LIMIT);
});
