import { expect, test } from "vitest";
import { InputError } from "../../../../core/errors.ts";
import { Chain } from "../../../../core/plugin/chain.ts";
import { ownTargets } from "../../../../core/plugin/data.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { mean, summarise } from "../../../../core/stats/summary.ts";
import { mstm } from "../../../../plugins/areal/mstm/index.ts";
import { geometry, rectangle, squares } from "../../../support/areas.ts";
import { predict, prepare, sample } from "../../../support/model.ts";
import { panel } from "./panel.ts";

function fit(data, options = {}) {
  const model = prepare(mstm, data, options);
  const posterior = sample(mstm, model, { chains: 1, warmup: 50, draws: 200, thin: 1 });
  const predictions = predict(mstm, data, model, posterior.draws());
  return {
    model,
    posterior,
    predictions,
    findings: mstm.findings(model, posterior, new Rng(1)),
    cell: (k, part = "value") => summarise(predictions.map((out) => out[part][k])),
  };
}

const ahead = (data, steps, covariates = []) => ({
  ...ownTargets(data),
  times: Float64Array.of(data.times.values.at(-1) + steps),
  timeIndices: Int32Array.of(-1),
  columns: { covariates },
});

test("results follow the units of the response and the covariates", () => {
  const data = panel();
  const [covariate] = data.columns.covariates;
  const one = fit(data);
  const other = fit({
    ...data,
    response: data.response.map((z) => 5e4 + 1000 * z),
    variance: data.variance.map((v) => 1e6 * v),
    columns: { covariates: [{ ...covariate, values: covariate.values.map((x) => 10 * x + 3) }] },
  });
  const [a, b] = [one, other].map(
    ({ posterior }) =>
      (name) =>
        mean(posterior.parameter(name)),
  );
  expect(b("slope[x0]")).toBeCloseTo(100 * a("slope[x0]"), 3);
  expect(b("intercept[2]")).toBeCloseTo(5e4 + 1000 * a("intercept[2]") - 300 * a("slope[x0]"), 2);
  for (const name of ["fineVariance", "areaVariance", "fieldVariance", "trendVariance"])
    expect(b(name) / 1e6).toBeCloseTo(a(name), 5);
  expect(other.cell(3).mean).toBeCloseTo(5e4 + 1000 * one.cell(3).mean, 2);
});

test("values with no errors are smoothed; or on request are kept, beside their smooth part", () => {
  const data = { ...panel({ errors: false, gaps: false }), transform: "log" };
  const exact = fit(data, { withoutErrors: "exact" });
  const noisy = fit(data);
  expect(exact.cell(7).mean).toBeCloseTo(data.response[7], 10);
  expect(exact.cell(7).sd).toBeLessThan(1e-10);
  expect(exact.predictions[0].surfaces[0][7]).toBeCloseTo(
    Math.exp(noisy.predictions[0].value[7]),
    10,
  );
  expect(noisy.cell(7, "observation").sd).toBeGreaterThan(1.2 * noisy.cell(7).sd);
});

test("a missing variance is imputed and flagged, never zero", () => {
  const data = panel({ variables: 2, times: 2, gaps: false });
  data.variance = data.variance.map((_, k) => (k < 40 ? 0.01 : 0.03) * (1 + (k % 20)));
  for (const k of [3, 8, 28]) data.variance[k] = NaN;
  const { model, findings, cell } = fit(data, { standardise: false });
  expect(model.variables[0].errorVariances[3]).toBeCloseTo(0.04, 8);
  expect(model.variables[0].errorVariances[8]).toBeCloseTo(0.09, 6);
  expect(findings.statistics.imputedVariances).toBe(3);
  expect(findings.warnings.join()).toMatch(
    /"a" has 3 values with no margin of error \(first: u3, 0\)/,
  );
  expect(cell(8).sd).toBeGreaterThan(0.05);
});

test("an unknown covariate is filled in, flagged, and widens the interval", () => {
  const data = panel({ columns: 8, rows: 8 });
  const { values } = data.columns.covariates[0];
  data.response = data.response.map((z, k) => z + 5 * values[k]);
  const known = fit(data);
  for (const k of [0, 64, 128, 192, 1]) values[k] = NaN;
  const unknown = fit(data);
  expect(unknown.findings.warnings.join()).toMatch(/"x0" is unknown in 5 cells/);
  for (const k of [0, 1]) expect(unknown.cell(k).sd).toBeGreaterThan(1.5 * known.cell(k).sd);
  const future = ahead(data, 1, [{ name: "x0", values: new Float64Array(64).fill(NaN) }]);
  const [forecast] = predict(mstm, data, unknown.model, unknown.posterior.draws(), future);
  expect(forecast.value.every(Number.isFinite)).toBe(true);
});

test("a category's effect is measured against the first", () => {
  const data = panel({ columns: 8, rows: 8, covariates: 0 });
  const values = data.response.map((_, k) => k % 3);
  data.columns.covariates = [{ name: "kind", levels: ["p", "q", "r"], values }];
  data.response = data.response.map((z, k) => z + [0, 2, -1][values[k]]);
  const { posterior } = fit(data);
  expect(Math.abs(mean(posterior.parameter("slope[kind=q]")) - 2)).toBeLessThan(0.25);
  expect(Math.abs(mean(posterior.parameter("slope[kind=r]")) + 1)).toBeLessThan(0.25);
});

test.each([
  [1, 1, 5],
  [2, 1, 1],
  [2, 2, 3],
  [4, 1, 2],
])("a map of %i × %i areas at %i times is fitted", (columns, rows, times) => {
  const { predictions, findings } = fit(
    panel({ columns, rows, times, covariates: 0, gaps: false }),
  );
  expect(predictions.every((out) => out.observation.every(Number.isFinite))).toBe(true);
  expect(Object.values(findings.statistics).every(Number.isFinite)).toBe(true);
  expect(findings.warnings.some((text) => text.includes("too small"))).toBe(columns < 4);
});

test("an island is linked and shown, or left with a warning", () => {
  const data = { ...panel(), ...geometry([...squares(5, 4).slice(0, 19), rectangle(9, 0, 10, 1)]) };
  const { findings } = fit(data);
  expect(findings.headline).toMatch(/2 separate parts were joined by 1 added link/);
  expect([...findings.outputs.find((output) => output.mark === "links").sites.x]).toEqual([
    9.5, 4.5,
  ]);
  expect(fit(data, { islands: "leave" }).findings.warnings.join()).toMatch(/1 island/);
});

test("two unlinked parts, whose difference is not rough at all, get a proper prior", () => {
  const shapes = [...squares(2, 2), ...squares(7, 2).filter((_, i) => i % 7 > 4)];
  const data = {
    ...panel({ columns: 4, rows: 2, covariates: 0, gaps: false }),
    ...geometry(shapes),
  };
  const { model } = fit(data, { islands: "leave" });
  expect([...model.basis.precisions]).toEqual([0, 1 / 8]);
});

test("the findings recover a negative correlation and the trend", () => {
  const data = panel({ columns: 10, rows: 10, variables: 2, covariates: 0, gaps: false });
  data.response = data.response.map((z, k) =>
    k < 400 ? z : -data.response[k - 400] + 0.1 * Math.sin(k * k),
  );
  const { outputs, statistics } = fit(data).findings;
  expect(outputs.find((output) => output.type === "matrix").values[0][1]).toBeLessThan(-0.7);
  for (const [t, level] of outputs[0].curves[0].y.entries())
    expect(level).toBeCloseTo(mean(data.response.subarray(100 * t, 100 * t + 100)), 1);
  const shares = Object.entries(statistics).filter(([name]) => name.endsWith("Share[a]"));
  expect(shares.reduce((sum, [, share]) => sum + share, 0)).toBeCloseTo(1, 9);
});

test("a resumed chain gives the same draws", () => {
  const model = prepare(mstm, panel({ variables: 2 }));
  const settings = { chains: 1, warmup: 0, draws: 9, thin: 1, seed: 1 };
  const chain = new Chain(mstm.sampler(model), settings, 0);
  for (let sweep = 0; sweep < 5; sweep++) chain.advance();
  const resumed = new Chain(mstm.sampler(model), settings, 0, structuredClone(chain.checkpoint()));
  expect(resumed.advance()).toEqual(chain.advance());
});

test.each([
  [/"a" has no value to fit/, (data) => data.response.fill(NaN)],
  [/"a" does not vary/, (data) => data.response.fill(2)],
  [/"x1" does not vary/, (data) => data.columns.covariates[1].values.fill(2)],
  [
    /"x1" follows exactly from .*x0/,
    ({ columns: { covariates } }) => covariates[1].values.set(covariates[0].values),
  ],
  [/variance of "a" is -1 at u5, 0/, (data) => (data.variance[5] = -1)],
  [/none can be imputed/, (data) => data.variance.fill(NaN).fill(0, 0, 8)],
])("bad data is refused: %s", (message, spoil) => {
  const data = panel({ covariates: 2 });
  spoil(data);
  expect(() => prepare(mstm, data)).toThrow(InputError);
  expect(() => prepare(mstm, data)).toThrow(message);
});

test("a forecast needs two times and a random walk", () => {
  for (const [times, trend] of [
    [1, "walk"],
    [3, "independent"],
  ]) {
    const data = panel({ times, covariates: 0 });
    expect(() => mstm.predict.predictor(prepare(mstm, data, { trend }), ahead(data, 1))).toThrow(
      InputError,
    );
  }
});
