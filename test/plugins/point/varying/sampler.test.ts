import { describe, expect, test } from "vitest";
import { InputError } from "../../../../core/errors.ts";
import { diagnose } from "../../../../core/mcmc/diagnostics.ts";
import { Chain } from "../../../../core/plugin/chain.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { mean } from "../../../../core/stats/summary.ts";
import { varying } from "../../../../plugins/point/varying/index.ts";
import { CALIBRATION_LIMIT } from "../../../support/calibration.ts";
import { predict, prepare, sample } from "../../../support/model.ts";
import { FORMS, calibrateForm } from "./calibration.ts";
import { BOTH, awkward, stations } from "./cases.ts";

function fit(data, options = {}, settings = { draws: 300 }) {
  const model = prepare(varying, data, options);
  const posterior = sample(varying, model, settings);
  return { model, posterior, findings: varying.findings(model, posterior, new Rng(1)) };
}

test.each(["default", "varying in space, range on a grid"])("it is calibrated: %s", (name) => {
  expect(calibrateForm(FORMS[name], 60).worst).toBeLessThan(CALIBRATION_LIMIT);
});

test("a resumed chain repeats an unbroken one", () => {
  const model = prepare(varying, awkward(), { ...BOTH, correlation: "matern" });
  const sampling = { chains: 1, warmup: 20, draws: 40, thin: 1, seed: 3 };
  const whole = sample(varying, model, sampling).draws();
  let chain = new Chain(varying.sampler(model), sampling, 0);
  const pieces = [];
  while (!chain.finished) {
    pieces.push(chain.advance());
    chain = new Chain(varying.sampler(model), sampling, 0, structuredClone(chain.checkpoint()));
  }
  expect(pieces.filter(Boolean)).toEqual(whole);
});

test("results follow the units of the response and the covariates", () => {
  const data = awkward();
  const [a, b] = data.columns.covariates;
  const other = {
    ...data,
    response: data.response.map((y) => 50 * y + 1000),
    columns: { covariates: [{ ...a, values: a.values.map((x) => 10 * x + 7) }, b] },
  };
  // One proposal serves both, since the search for it magnifies rounding errors.
  const { mixture, close } = prepare(varying, data, BOTH);
  const [first, second] = [data, other].map((each) => {
    const model = { ...prepare(varying, each, BOTH), mixture, close };
    const posterior = sample(varying, model, { draws: 20 });
    const [{ value }] = predict(varying, each, model, posterior.draws());
    return { value, of: (name) => mean(posterior.parameter(name)) };
  });
  const ratios = { "effect[a]": 5, "spatialVariance[a]": 25, noiseVariance: 2500, rangeKm: 1 };
  for (const [name, ratio] of Object.entries(ratios)) {
    expect(second.of(name) / first.of(name) / ratio).toBeCloseTo(1, 3);
  }
  const intercept = 50 * first.of("intercept") + 1000 - 7 * second.of("effect[a]");
  expect(second.of("intercept")).toBeCloseTo(intercept, 1);
  first.value.forEach((x, cell) => expect((second.value[cell] - 1000) / 50).toBeCloseTo(x, 2));
});

describe("awkward data fit", () => {
  const rng = new Rng(5);
  const times = [...Array(25).keys()];
  test.each([
    ["coincident stations, empty dates and uneven steps", awkward(), []],
    ["a single date", stations({ count: 30, times: [0] }), [/Only one date/]],
    ["two stations", stations({ count: 2, times }), []],
    [
      "other gaps on every date",
      stations({ count: 12, times, missing: () => rng.uniform() < 0.4 }),
      [],
    ],
  ])("%s", (_, data, warnings) => {
    const { model, posterior, findings } = fit(data, {}, { draws: 500 });
    for (const { name } of varying.parameters(model)) {
      expect(diagnose(posterior.byChain(name)).rhat).toBeLessThan(1.03);
    }
    const [{ observation }] = predict(varying, data, model, posterior.draws().slice(0, 1));
    expect(observation.every(Number.isFinite)).toBe(true);
    for (const warning of warnings) expect(findings.warnings.join()).toMatch(warning);
  });
});

test("an unknown covariate leaves only its own cell unpredicted", () => {
  const data = awkward();
  data.columns.covariates[0].values[8] = NaN;
  const { model, posterior } = fit(data, BOTH, { draws: 20 });
  const [{ value, surfaces }] = predict(varying, data, model, posterior.draws());
  expect([...value.keys()].filter((cell) => Number.isNaN(value[cell]))).toEqual([8]);
  expect(surfaces.every((surface) => surface.every(Number.isFinite))).toBe(true);
});

test("the findings recover an effect that grows eastward and one that grows with time", () => {
  const data = stations({ count: 15, times: [...Array(20).keys()] });
  const [a, b] = data.columns.covariates;
  const rng = new Rng(2);
  const { x } = data.sites;
  data.response = a.values.map(
    (z, cell) =>
      (z * x[cell % 15]) / 50 + (b.values[cell] * Math.floor(cell / 15)) / 10 + rng.normal() / 5,
  );
  const { findings } = fit(data, BOTH);
  const titled = (title) => findings.outputs.find((output) => output.title === title);
  const boxes = titled("Effect of a, by station").items;
  expect(mean(boxes.map(({ centre }, i) => Math.abs(centre - x[i] / 50)))).toBeLessThan(0.1);
  const [ribbon] = titled("Effect of b, over time").curves;
  expect(mean(ribbon.y.map((y, t) => Math.abs(y - t / 10)))).toBeLessThan(0.1);
  expect(findings.headline).toMatch(/more of a .* across stations.* more of b .* across dates/);
});

test("a season that is left to the field brings a warning, and a cycle takes it up", () => {
  const data = stations({ times: [...Array(48).keys()] });
  data.response = data.response.map(
    (y, cell) => y + 8 * Math.sin((Math.PI * Math.floor(cell / 8)) / 6),
  );
  const warnings = (options) => fit(data, options).findings.warnings.join(" ");
  expect(warnings({ varyInTime: [] })).toMatch(/far beyond.*"varyInTime".*upper bound/);
  expect(warnings({ cycleLength: 12 })).not.toMatch(/far beyond/);
  expect(warnings({ cycleLength: 60 })).toMatch(/no effect is shared/);
  expect(warnings({ varyInTime: [], rangeKm: [5, 10] })).toMatch(/end of the ranges/);
});

describe("what cannot be fitted is refused with a remedy", () => {
  const data = stations({});
  const [a] = data.columns.covariates;
  const withCovariate = (name, values) => ({
    ...data,
    columns: { covariates: [a, { name, values }] },
  });
  test.each([
    [stations({ missing: (_, i) => i > 0 }), {}, /fewer than two places/],
    [stations({ count: 2001, times: [0] }), {}, /at most 2,000 stations/],
    [stations({ count: 1900, times: [0] }), {}, /hours to fit/],
    [
      withCovariate(
        "c",
        a.values.map(() => 3),
      ),
      {},
      /"c" does not vary/,
    ],
    [
      withCovariate(
        "c",
        a.values.map((x) => 2 * x + 1),
      ),
      {},
      /"c" can be worked out/,
    ],
    [withCovariate("intercept", a.values), {}, /Rename it/],
    [data, { withoutConstant: ["a"] }, /"a" has no constant part/],
    [data, { varyInTime: [], cycleLength: 2 }, /Name one in "varyInTime"/],
    [data, { rangeKm: [9], decayPrior: [2, 1] }, /only one of them/],
    [data, { rangeBoundsKm: [9, 3] }, /lesser bound first/],
    [data, { smoothness: [1] }, /Matérn/],
    [data, { correlation: "matern", smoothness: [50] }, /at most 10/],
    [data, { rangeKm: [...Array(300).keys()].map((k) => k + 1) }, /300 combinations/],
  ])("case %#", (given, options, message) => {
    expect(() => prepare(varying, given, options)).toThrow(InputError);
    expect(() => prepare(varying, given, options)).toThrow(message);
  });
});
