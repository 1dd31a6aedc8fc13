import { describe, expect, test } from "vitest";
import { InputError } from "../../../../core/errors.ts";
import { Chain } from "../../../../core/plugin/chain.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { selectSites } from "../../../../core/spatial/sites.ts";
import { byRung } from "../../../../plugins/point/dynamic/basis.ts";
import { dynamic } from "../../../../plugins/point/dynamic/index.ts";
import { predict, prepare, sample } from "../../../support/model.ts";
import { network, scatter, SYSTEMS, UNITS } from "./network.ts";

function fit(data, options) {
  const model = prepare(dynamic, data, options);
  const posterior = sample(dynamic, model, { chains: 1, warmup: 30, draws: 20, thin: 1 });
  const [{ observation }] = predict(dynamic, data, model, posterior.draws().slice(-1));
  return {
    model,
    posterior,
    observation,
    findings: dynamic.findings(model, posterior, new Rng(1)),
  };
}

function changed(change, data = network()) {
  change(data);
  return data;
}

const blank = (data, t) => data.response.fill(NaN, t * UNITS, (t + 1) * UNITS);

const AWKWARD = {
  "coincident stations": changed(({ sites }) => {
    sites.x.fill(sites.x[0], 0, 3);
    sites.y.fill(sites.y[0], 0, 3);
  }),
  "empty first and last dates": changed((data) => [0, 4].forEach((t) => blank(data, t))),
  "data at one date of five": changed((data) => [0, 3, 4].forEach((t) => blank(data, t))),
  "very uneven steps": network([0, 1, 30, 31, 400]),
  "a single date": network([0]),
  "no covariates": changed(({ columns }) => (columns.covariates = [])),
  "two stations": changed(
    (data) => (data.response = data.response.map((y, cell) => (cell % UNITS < 2 ? y : NaN))),
  ),
  "a covariate given twice": changed(
    ({ columns: { covariates } }) => (covariates[1].values = covariates[0].values),
  ),
};

describe.each(Object.entries(SYSTEMS))("%s", (_, options) => {
  test.each(Object.keys(AWKWARD))("fits %s and fills every cell", (name) => {
    const { observation, findings } = fit(AWKWARD[name], options);
    expect(observation.every(Number.isFinite)).toBe(true);
    expect(Object.values(findings.statistics).every(Number.isFinite)).toBe(true);
  });

  test("leaves a gap empty where a covariate is unknown, and says so", () => {
    const data = changed(({ columns }) => (columns.covariates[1].values[3] = NaN));
    const { observation, findings } = fit(data, options);
    expect([...observation.keys()].filter((cell) => Number.isNaN(observation[cell]))).toEqual([3]);
    expect(findings.warnings.join()).toContain('"cloud" is unknown at 1 gap');
  });

  test("resumes exactly", () => {
    const model = prepare(dynamic, network(), options);
    const sampling = { seed: 1, chains: 1, warmup: 10, draws: 10, thin: 1 };
    const whole = new Chain(dynamic.sampler(model), sampling, 0);
    for (let sweep = 0; sweep < 6; sweep++) whole.advance();
    const resumed = new Chain(
      dynamic.sampler(model),
      sampling,
      0,
      structuredClone(whole.checkpoint()),
    );
    while (!whole.finished) expect(resumed.advance()).toEqual(whole.advance());
  });
});

test.each(["matern", "gaussian", "spherical"])("the %s correlation is used", (correlation) => {
  for (const system of [{ knots: 5 }, { spatial: "full" }]) {
    const { observation } = fit(AWKWARD["coincident stations"], { ...system, correlation });
    expect(observation.every(Number.isFinite)).toBe(true);
    expect(observation).not.toEqual(fit(AWKWARD["coincident stations"], system).observation);
  }
});

test("a unit with no data plays no part in the chain", () => {
  const moved = changed(({ sites }) => (sites.x[UNITS - 1] = 5000));
  expect(fit(moved, { knots: 3 }).posterior.draws()).toEqual(
    fit(network(), { knots: 3 }).posterior.draws(),
  );
});

test("each date with data has its own parameters, unless they are shared", () => {
  const named = (variances, start) =>
    dynamic
      .parameters(prepare(dynamic, network(), { variances }))
      .filter(({ name }) => name.startsWith(start))
      .map(({ name }) => name.slice(start.length))
      .join();
  expect(named("date", "height")).toBe("[0],[1],[2],[4],[5]");
  expect(named("date", "rangeKm")).toBe("[0],[1],[4],[5]");
  expect(named("shared", "spatialVariance")).toBe("[0],");
});

test("the findings map the given knots, and warn of a range on its bound", () => {
  const knots = scatter(4, new Rng(1));
  expect(fit(network(), { knots }).findings.outputs.at(-1)).toMatchObject({
    type: "map",
    sites: knots,
  });
  const { model, posterior } = fit(network(), { rangeBoundsKm: [10, 1000] });
  const warningsAt = (km) => {
    const parameter = (name) =>
      name.startsWith("rangeKm") ? Float64Array.of(km, km) : posterior.parameter(name);
    return dynamic.findings(model, { ...posterior, parameter }, new Rng(1)).warnings.join();
  };
  expect(warningsAt(950)).toContain("upper bound of 1,000 km");
  expect(warningsAt(10.5)).toContain("lower bound of 10 km");
  expect(warningsAt(100)).not.toContain("bound");
});

test.each([
  [
    "at one place",
    changed((data) => (data.sites = selectSites(data.sites, Array(UNITS).fill(0)))),
    {},
  ],
  ["does not vary", changed(({ columns }) => columns.covariates[0].values.fill(2)), {}],
  ["Rename the field", changed(({ columns }) => (columns.covariates[0].name = "intercept")), {}],
  ["then a longer one", network(), { rangeBoundsKm: [50, 5] }],
  [
    "coordinate system",
    network(),
    { knots: { surface: "plane", x: Float64Array.of(9e4), y: Float64Array.of(0) } },
  ],
])("refuses with a remedy: %s", (words, data, options) => {
  expect(() => prepare(dynamic, data, options)).toThrow(InputError);
  expect(() => prepare(dynamic, data, options)).toThrow(words);
});

test("a full cache forgets the rung that was used longest ago", () => {
  const built = [];
  const at = byRung(1, (rung) => built.push(rung), 16);
  for (const rung of [1, 2, 1, 3, 1, 2]) at(rung);
  expect(built).toEqual([1, 2, 3, 2]);
});
