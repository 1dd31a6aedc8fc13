import { describe, expect, test } from "vitest";
import { ownTargets } from "../../../../core/plugin/data.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { mean, summarise } from "../../../../core/stats/summary.ts";
import { mstm } from "../../../../plugins/areal/mstm/index.ts";
import { predict, prepare } from "../../../support/model.ts";
import { drawsGiven, exactPosterior, fieldCovariance, posteriorMeans } from "./oracle.ts";
import { panel } from "./panel.ts";

const ONE = {
  fieldCovariance: [0.8],
  persistence: [0.7],
  fineVariances: [0.1],
  trendVariances: [0.2],
};
const TWO = {
  fieldCovariance: [0.8, -0.4, -0.4, 0.5],
  persistence: [0.7],
  fineVariances: [0.1, 0.05],
  trendVariances: [0.2, 0.1],
  areaVariances: [0.3, 0.1],
};

describe.each([
  [
    "two variables with everything",
    { variables: 2, covariates: 2, absentRows: 2 },
    { orthogonalTo: "intercept" },
    TWO,
  ],
  [
    "no known errors or area effect",
    { errors: false },
    { areaEffect: false, withoutErrors: "exact", orthogonalTo: "covariates" },
    ONE,
  ],
  ["a single time", { times: 1 }, {}, ONE],
  ["no map pattern", {}, { rank: 0 }, { ...ONE, areaVariances: [0.3] }],
])("with the variances fixed, %s", (_, layout, options, fixed) => {
  const data = panel(layout);
  const model = prepare(mstm, data, {
    standardise: false,
    rank: 6,
    coefficientVariance: 4,
    ...options,
  });
  const { areaCount, timeCount } = model;
  const exact = exactPosterior(data, model, fixed);
  const expected = Array.from(data.response, (__, k) =>
    exact.at(
      Math.floor(k / areaCount / timeCount),
      Math.floor(k / areaCount) % timeCount,
      k % areaCount,
    ),
  );

  test("every cell's mean is the dense Gaussian one", () => {
    for (const [k, value] of posteriorMeans(data, model, fixed).entries())
      expect(value).toBeCloseTo(expected[k].mean, 5);
  });

  test("so is its spread", () => {
    const predictions = predict(mstm, data, model, drawsGiven(model, fixed, new Rng(1), 6000));
    for (const [k, { sd }] of expected.entries()) {
      const found = summarise(predictions.map((out) => out.value[k]));
      expect(Math.abs(found.sd - sd)).toBeLessThan(0.05 * sd + 1e-6);
      const added = mean(predictions.map((out) => (out.observation[k] - out.value[k]) ** 2));
      expect(Math.abs(added - (data.variance?.[k] ?? 0))).toBeLessThanOrEqual(0.08 * added);
    }
  });
});

test("the absent rows give the dense comparison a weak pattern to exercise", () => {
  const model = prepare(mstm, panel({ variables: 2, covariates: 2, absentRows: 2 }), {
    standardise: false,
    rank: 6,
    orthogonalTo: "intercept",
  });
  expect(model.weakPatterns.every((patterns) => patterns.length > 0)).toBe(true);
});

test("forecasts that skip a step agree with the dense Gaussian", () => {
  const data = panel({ variables: 2, covariates: 0 });
  const model = prepare(mstm, data, { standardise: false, rank: 6 });
  const exact = exactPosterior(data, model, TWO);
  const targets = {
    ...ownTargets(data),
    count: 2,
    units: Int32Array.of(13, 2),
    times: Float64Array.of(2, 4, 7),
    timeIndices: Int32Array.of(2, -1, -1),
  };
  const predictions = predict(mstm, data, model, drawsGiven(model, TWO, new Rng(1), 6000), targets);
  for (let k = 0; k < 12; k++) {
    const { mean: centre, sd } = exact.at(
      Math.floor(k / 6),
      targets.times[Math.floor(k / 2) % 3],
      targets.units[k % 2],
    );
    const found = summarise(predictions.map((out) => out.value[k]));
    expect(Math.abs(found.mean - centre)).toBeLessThan(0.07 * sd);
    expect(Math.abs(found.sd / sd - 1)).toBeLessThan(0.04);
  }
});

test("as the field vanishes, estimates shrink as Fay and Herriot's do", () => {
  const data = panel({ times: 1, covariates: 0, gaps: false });
  const model = prepare(mstm, data, { standardise: false, coefficientVariance: 1e9 });
  const trust = data.variance.map((v) => 0.1 / (0.1 + v));
  const level = mean(trust.map((share, i) => share * data.response[i])) / mean(trust);
  for (const [i, value] of posteriorMeans(data, model, {
    ...ONE,
    fieldCovariance: [1e-12],
  }).entries()) {
    expect(value).toBeCloseTo(level + trust[i] * (data.response[i] - level), 6);
  }
});

test("the order of the areas does not matter, even where the rank falls in a tie", () => {
  const data = panel({ columns: 5, rows: 5, times: 1, covariates: 0 });
  const shuffled = (values) => values.map((_, i) => values[(7 * i) % 25]);
  const other = {
    ...data,
    response: shuffled(data.response),
    variance: shuffled(data.variance),
    shapes: shuffled(data.shapes),
    sites: { ...data.sites, x: shuffled(data.sites.x), y: shuffled(data.sites.y) },
  };
  const [first, second] = [data, other].map((d) =>
    posteriorMeans(d, prepare(mstm, d, { rank: 1 }), ONE),
  );
  for (const [i, value] of shuffled(first).entries()) expect(second[i]).toBeCloseTo(value, 5);
});

test("standardised, the prior is the same shape with a mean variance of 1", () => {
  const [raw, scaled] = [false, true].map((standardise) => prepare(mstm, panel(), { standardise }));
  const meanVariance = fieldCovariance(raw).trace() / raw.areaCount;
  for (const [j, precision] of raw.basis.precisions.entries())
    expect(scaled.basis.precisions[j]).toBeCloseTo(precision * meanVariance, 9);
});
