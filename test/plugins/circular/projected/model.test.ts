import { describe, expect, test } from "vitest";
import { resultant, wrap, wrapPositive } from "../../../../core/circular/angles.ts";
import { InputError } from "../../../../core/errors.ts";
import { ownTargets } from "../../../../core/plugin/data.ts";
import { mean } from "../../../../core/stats/summary.ts";
import { projected } from "../../../../plugins/circular/projected/index.ts";
import { predict, prepare, sample } from "../../../support/model.ts";
import { network } from "./stations.ts";

const SHORT = { chains: 1, warmup: 50, draws: 100, thin: 1 };

function fit(data, options = {}, sampling = SHORT, targets = ownTargets(data)) {
  const model = prepare(projected, data, options);
  const posterior = sample(projected, model, sampling);
  const predictions = predict(projected, data, model, posterior.draws(), targets);
  const at = (cell) => predictions.map(({ value }) => value[cell]);
  return { posterior, at, findings: projected.findings(model, posterior) };
}

function refusal(data, options, message) {
  expect(() => fit(data, options)).toThrow(InputError);
  expect(() => fit(data, options)).toThrow(message);
}

test.each(["exact", "neighbours"])(
  "with no noise the map passes through the data: %s",
  (computation) => {
    const data = network({ stations: 12 });
    const { at, findings } = fit(data, { nugget: false, correlation: "exponential", computation });
    data.response.forEach((angle, cell) => {
      expect(Math.max(...at(cell).map((draw) => Math.abs(wrap(draw - angle))))).toBeLessThan(5e-3);
    });
    expect(findings.headline.includes("approximation")).toBe(computation === "neighbours");
  },
);

test.each(["exact", "neighbours"])("joint draws at two close places agree: %s", (computation) => {
  const data = network({ stations: 12 });
  const sites = { surface: "plane", x: Float64Array.of(500, 500.001), y: new Float64Array(2) };
  const apart = (joint) => {
    const targets = { ...ownTargets(data), count: 2, units: Int32Array.of(-1, -1), sites, joint };
    const { at } = fit(data, { computation }, SHORT, targets);
    const [first, second] = [at(0), at(1)];
    return mean(first.map((draw, k) => Math.abs(wrap(draw - second[k]))));
  };
  expect(apart(true)).toBeLessThan(0.05);
  expect(apart(false)).toBeGreaterThan(0.5);
});

test.each([{}, { variancePrior: [3, 2] }])(
  "a zero resultant turns and mirrors with the data: %j",
  (options) => {
    const data = network({ stations: 9 });
    const order = [...data.sites.x.keys()]
      .slice(0, 8)
      .sort((a, b) => data.sites.x[a] - data.sites.x[b]);
    order.forEach((cell, k) => (data.response[cell] = (k * Math.PI) / 4));
    data.response[8] = NaN;
    const move = (angle) => wrapPositive(2 - angle);
    const sampling = { chains: 1, warmup: 200, draws: 3000, thin: 1 };
    const before = fit(data, options, sampling);
    const after = fit({ ...data, response: data.response.map(move) }, options, sampling);
    const [old, now] = [resultant(before.at(8)), resultant(after.at(8))];
    expect(old.length).toBeGreaterThan(0.3);
    expect(Math.abs(wrap(now.direction - move(old.direction)))).toBeLessThan(0.1);
    expect(now.length).toBeCloseTo(old.length, 1);
    expect(before.findings.headline).toMatch(/no single prevailing/);
  },
);

test("classes and covariates turn the mean as they should", () => {
  const data = network({ stations: 60, classes: true, covariate: true });
  const depth = data.columns.covariates[0].values;
  data.response = data.response.map((noise, i) =>
    wrapPositive(
      (i % 2 ? 4 - 0.03 * (depth[i] - 15) : 0.03 * (depth[i] - 15)) + 0.05 * (noise - 2),
    ),
  );
  const { posterior } = fit(data, {}, { ...SHORT, warmup: 200 });
  const direction = (name) => wrap(resultant(posterior.parameter(name)).direction);
  expect(Math.abs(wrap(direction("meanDirection[storm]") - 4))).toBeLessThan(0.2);
  expect(Math.abs(direction("meanDirection[calm]"))).toBeLessThan(0.2);
  expect(direction("turn[depth, calm]")).toBeCloseTo(0.26, 1);
  expect(direction("turn[depth, storm]")).toBeCloseTo(-0.26, 1);
});

describe("awkward data", () => {
  test("coincident sites fit with noise, and are refused without it", () => {
    const data = network({ stations: 10 });
    for (const values of [data.sites.x, data.sites.y]) values.fill(values[0], 0, 3);
    data.response[1] = data.response[0];
    for (const computation of ["exact", "neighbours"])
      expect(fit(data, { computation }).at(1).every(Number.isFinite)).toBe(true);
    refusal(data, { nugget: false }, /share a place and a time/);
  });

  test("three records fit with a warning, and two are refused", () => {
    expect(fit(network({ stations: 3 })).findings.warnings.join()).toMatch(/only 3 directions/);
    refusal(network({ stations: 2 }), {}, /at least 3/);
  });

  test("identical directions are refused, and nearly identical ones fit", () => {
    const data = network({ stations: 30 });
    data.response.fill(1);
    refusal(data, {}, /is the same/);
    data.response[0] = 1.01;
    data.response[5] = NaN;
    expect(resultant(fit(data).at(5)).direction).toBeCloseTo(1, 1);
  });

  test("an unknown class or covariate leaves its cell empty, and an unseen class is flagged", () => {
    const data = network({ stations: 20, classes: true, covariate: true });
    const [{ values, levels }] = data.columns.group;
    data.response.fill(NaN, 0, 3);
    values[0] = data.columns.covariates[0].values[1] = NaN;
    values[2] = levels.push("gale") - 1;
    const { at, findings } = fit(data);
    expect([0, 1, 2, 3].map((cell) => Number.isNaN(at(cell)[0]))).toEqual([
      true,
      true,
      false,
      false,
    ]);
    expect(findings.warnings.join()).toMatch(/class gale/);
  });

  test("one time gives no forecast, and one place no map, unless the user says how", () => {
    const oneTime = network({ stations: 8, times: [0, 1] });
    oneTime.response.fill(NaN, 8);
    refusal(oneTime, {}, /all from one time/);
    expect(fit(oneTime, { halfLife: 5 }).at(9).every(Number.isFinite)).toBe(true);
    const onePlace = network({ stations: 2, times: [0, 1, 2, 3, 4] });
    onePlace.response = onePlace.response.map((angle, cell) => (cell % 2 ? NaN : angle));
    refusal(onePlace, {}, /all from one place/);
    expect(fit(onePlace, { rangeKm: 300 }).at(1).every(Number.isFinite)).toBe(true);
  });

  test("too many records, and options that clash, are refused", () => {
    refusal(network({ stations: 20_001 }), {}, /shorter period/);
    refusal(network({ stations: 2001 }), { computation: "exact" }, /"neighbours"/);
    refusal(network({ stations: 9 }), { correlation: "gaussian", smoothness: 1 }, /go together/);
    refusal(network({ stations: 9 }), { decayBounds: [2, 1] }, /must rise/);
  });
});
