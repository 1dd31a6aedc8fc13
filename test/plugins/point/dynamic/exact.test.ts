import { Matrix, determinant, inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { identity } from "../../../../core/linalg/product.ts";
import { emptyPrediction, streamsFor } from "../../../../core/plugin/prediction.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { selectSites } from "../../../../core/spatial/sites.ts";
import { mean, variance } from "../../../../core/stats/summary.ts";
import { fullRank } from "../../../../plugins/point/dynamic/full-rank.ts";
import { dynamic } from "../../../../plugins/point/dynamic/index.ts";
import { predictiveProcess } from "../../../../plugins/point/dynamic/predictive-process.ts";
import { predict, prepare, sample } from "../../../support/model.ts";
import { network, scatter, UNITS } from "./network.ts";

const RANGE_KM = 150;
const STATIONS = UNITS - 1;
/** Bounds so close that the range is known. */
const fixedRange = { rangeBoundsKm: [RANGE_KM, RANGE_KM * (1 + 1e-12)] };

function correlations(from, to) {
  const rows = Array.from(from.x, (x, i) =>
    Array.from(to.x, (_, j) => 0.05 ** (Math.hypot(x - to.x[j], from.y[i] - to.y[j]) / RANGE_KM)),
  );
  return new Matrix(rows);
}

/** R̃ among some places, straight from its definition. */
function denseCorrelation({ fullRank: exact, knots }, sites) {
  if (exact) return correlations(sites, sites);
  const cross = correlations(sites, knots);
  const matrix = cross.mmul(inverse(correlations(knots, knots))).mmul(cross.transpose());
  for (let i = 0; i < matrix.rows; i++) matrix.set(i, i, 1);
  return matrix;
}

function impliedCorrelation(process) {
  const precision = process.weigh(0, identity(STATIONS), STATIONS);
  return inverse(Matrix.from1DArray(STATIONS, STATIONS, precision));
}

const distance = (a, b) => Matrix.sub(a, b).abs().max();

describe("the predictive process", () => {
  test("has a unit diagonal, and Woodbury's inverse and determinant are the dense ones", () => {
    const { space } = prepare(dynamic, network(), { knots: 4, ...fixedRange });
    const process = predictiveProcess(space, 1, STATIONS);
    const dense = denseCorrelation(space, space.stations);
    for (const entry of impliedCorrelation(process).diag()) expect(entry).toBeCloseTo(1, 7);
    expect(distance(impliedCorrelation(process), dense)).toBeLessThan(1e-7);
    expect(process.logDeterminant(0)).toBeCloseTo(Math.log(determinant(dense)), 5);
  });

  test("is the full-rank model when every station is a knot", () => {
    const { space } = prepare(dynamic, network(), { knots: STATIONS, ...fixedRange });
    const [low, full] = [predictiveProcess(space, 1, STATIONS), fullRank(space, STATIONS)];
    expect(distance(impliedCorrelation(low), impliedCorrelation(full))).toBeLessThan(1e-6);
    expect(low.logDeterminant(0)).toBeCloseTo(full.logDeterminant(0), 4);
  });
});

describe.each([[{ spatial: "full" }], [{ knots: 4 }]])("with %o", (system) => {
  const options = { ...system, ...fixedRange, variances: "shared" };

  test("a single date is a spatial regression", () => {
    const data = network([0]);
    const model = prepare(dynamic, data, options);
    const posterior = sample(dynamic, model, { chains: 1, draws: 4000, thin: 1 });
    // Given the variances, y is normal and kriging is exact. They are integrated out on a grid.
    const seen = [...data.response.keys()].filter((i) => !Number.isNaN(data.response[i]));
    const terms = data.columns.covariates.map(({ values }, j) =>
      Array.from(
        values,
        (value) => (value - model.scales[j + 1].centre) / model.scales[j + 1].spread,
      ),
    );
    const design = new Matrix([terms[0].map(() => 1), ...terms]).transpose();
    const { startIntercept, startVariance, noiseScale, spatialScale } = model.priors;
    // Σ_η is a ten-thousandth of the variance of β₀, and is left out.
    const trend = design.mmul(design.transpose()).mul(startVariance);
    const spatial = denseCorrelation(model.space, data.sites);
    const y = Matrix.columnVector(seen.map((i) => data.response[i] - startIntercept));
    const sums = { weight: 0, logNoise: 0, logSpatial: 0, newPlace: 0 };
    for (let logNoise = -7; logNoise < 3; logNoise += 0.25) {
      for (let logSpatial = -6; logSpatial < 4; logSpatial += 0.25) {
        const signal = Matrix.mul(spatial, Math.exp(logSpatial)).add(trend);
        const total = signal
          .selection(seen, seen)
          .add(Matrix.eye(seen.length).mul(Math.exp(logNoise)));
        const scores = inverse(total).mmul(y);
        const logPrior =
          -2 * (logNoise + logSpatial) -
          noiseScale / Math.exp(logNoise) -
          spatialScale / Math.exp(logSpatial);
        const weight = Math.exp(logPrior - y.dot(scores) / 2) / Math.sqrt(determinant(total));
        sums.weight += weight;
        sums.logNoise += weight * logNoise;
        sums.logSpatial += weight * logSpatial;
        sums.newPlace +=
          weight * (startIntercept + signal.selection([UNITS - 1], seen).dot(scores));
      }
    }
    const found = {
      logNoise: posterior.parameter("noiseVariance").map(Math.log),
      logSpatial: posterior.parameter("spatialVariance[0]").map(Math.log),
      newPlace: predict(dynamic, data, model, posterior.draws()).map((out) => out.value[UNITS - 1]),
    };
    for (const [name, draws] of Object.entries(found)) {
      const miss = Math.abs(mean(draws) - sums[name] / sums.weight);
      expect(miss / Math.sqrt(variance(draws)), name).toBeLessThan(0.15);
    }
  });

  const data = network();
  const model = prepare(dynamic, data, options);
  const [draw] = sample(dynamic, model, { chains: 1, warmup: 50, draws: 1 }).draws();
  const value = (name) =>
    draw.parameters[dynamic.parameters(model).findIndex((p) => p.name === name)];

  function targetsAt(sites, times, joint) {
    const count = sites.x.length;
    const covariates = ["height", "cloud"].map((name) => ({
      name,
      values: new Float64Array(count * times.length),
    }));
    const timeIndices = Int32Array.from(times, (time) => data.times.values.indexOf(time));
    const units = new Int32Array(count).fill(-1);
    return {
      count,
      sites,
      units,
      times: Float64Array.from(times),
      timeIndices,
      columns: { covariates },
      joint,
    };
  }

  test.each([
    [false, 3],
    [true, 3],
    [true, 310],
  ])("new places follow kriging (joint: %s, %i places)", (joint, count) => {
    const sites = scatter(count, new Rng(4));
    [sites.x[1], sites.y[1]] = [sites.x[0] + 2, sites.y[0]];
    const repeats = 2500;
    const outs = predict(
      dynamic,
      data,
      model,
      Array(repeats).fill(draw),
      targetsAt(sites, [4], joint),
    );
    const { knots, fullRank: exact } = model.space;
    const three = selectSites(sites, [0, 1, 2]);
    const cross = correlations(three, knots);
    const left = correlations(three, three).sub(
      cross.mmul(inverse(correlations(knots, knots))).mmul(cross.transpose()),
    );
    const total = value("spatialVariance[0]") + 4 * value("spatialVariance");
    const found = new Matrix(outs.map((out) => [...out.surfaces[1].subarray(0, 3)])).center(
      "column",
    );
    const covariance = found
      .transpose()
      .mmul(found)
      .div(repeats * total);
    const expected = joint && exact ? left : Matrix.diag(left.diag());
    expect(distance(covariance, expected) / left.max()).toBeLessThan(0.1);
    expect(outs[0].surfaces[0][0]).toBeCloseTo(value("intercept[4]"), 8);
    expect(outs[0].value[0]).toBeCloseTo(outs[0].surfaces[0][0] + outs[0].surfaces[1][0], 10);
  });

  test("a forecast keeps walking", () => {
    const outs = predict(
      dynamic,
      data,
      model,
      Array(4000).fill(draw),
      targetsAt(scatter(1, new Rng(5)), [5, 8], false),
    );
    const changes = (surface) =>
      outs.map((out) => out.surfaces[surface][1] - out.surfaces[surface][0]);
    expect(variance(changes(0), 0) / (3 * value("driftVariance[intercept]"))).toBeCloseTo(1, 0.8);
    expect(variance(changes(1), 0) / (3 * value("spatialVariance"))).toBeCloseTo(1, 0.8);
  });

  test("blocks of a forecast share its trend and its knots", () => {
    const [first, second] = [1, 3].map((count, block) => {
      const targets = targetsAt(
        selectSites(model.space.knots, [0, 1, 2].slice(0, count)),
        [7],
        false,
      );
      const out = emptyPrediction(1, targets, dynamic.predict.surfaces(model));
      dynamic.predict.predictor(model, targets)(draw, streamsFor(1, 0, block), out);
      return out.value[0];
    });
    expect(first).toBeCloseTo(second, 2);
  });
});
