import { describe, expect, test } from "vitest";
import { TURN, resultant, wrap, wrapPositive } from "../../../../core/circular/angles.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { mean } from "../../../../core/stats/summary.ts";
import { wrapped } from "../../../../plugins/circular/wrapped/index.ts";
import { pack, unpack } from "../../../../plugins/circular/wrapped/parameters.ts";
import { createSteps } from "../../../../plugins/circular/wrapped/steps.ts";
import { predict, prepare, sample } from "../../../support/model.ts";
import { northerly, scattered } from "./cases.ts";

function fit(data, options = {}, settings = {}) {
  const model = prepare(wrapped, data, options);
  const posterior = sample(wrapped, model, { warmup: 60, draws: 60, thin: 1, ...settings });
  const predictions = predict(wrapped, data, model, posterior.draws());
  const map = data.response.map(
    (_, cell) => resultant(predictions.map(({ value }) => value[cell])).direction,
  );
  const found = wrapped.findings(model, posterior, new Rng(1));
  return { model, posterior, predictions, map, ...found, said: found.warnings.join(" ") };
}

describe("windings", () => {
  const ramp = (x, y, t, rng) => x / 9 + 2 * t + 0.05 * rng.normal();

  test.each(["sampled", "tree"])("a field that goes twice round is unwrapped: %s", (unwrapping) => {
    const data = scattered({ sites: 60, angle: ramp });
    const { model, posterior, statistics } = fit(data, { unwrapping });
    const { windings } = unpack(model, posterior.draws().at(-1).latent);
    const left = model.angles.map(
      (x, i) => x + TURN * windings[i] - data.sites.x[model.records.cells[i]] / 9,
    );
    expect(Math.max(...left) - Math.min(...left)).toBeLessThan(0.5);
    expect(statistics.disputedWindings).toBe(0);
  });

  test("a time slice that is a turn out comes back by a block move, and not singly", () => {
    const data = scattered({ sites: 25, times: 4, angle: northerly });
    const { model, posterior } = fit(data);
    const state = unpack(model, posterior.draws().at(-1).latent);
    const steps = createSteps(model);
    const rng = new Rng(1);
    state.windings = model.records.cells.map((cell) => Number(cell >= 75));
    const spanAfter = (blocks) => {
      for (let sweep = 0; sweep < 5; sweep++) {
        steps.drawVarianceAndMeans(state, rng);
        steps.drawWindings(state, blocks, rng);
      }
      return new Set(state.windings).size;
    };
    expect(spanAfter([])).toBe(2);
    expect(spanAfter(model.blocks[0])).toBe(1);
  });

  test("chains that differ are reported, unless by a turn of a whole class", () => {
    const { model, posterior } = fit(scattered({ sites: 20, classes: 2, angle: northerly }));
    const withSecondChain = (turned) => {
      const draws = posterior.draws().map(({ latent }, index) => {
        const own = unpack(model, latent);
        if (index < 60) return { latent };
        const windings = own.windings.map((k, i) => k + Number(turned(i)));
        return { latent: pack({ ...own, windings }, own.logPosterior - 50) };
      });
      return wrapped.findings(model, { ...posterior, draws: () => draws }, new Rng(1));
    };
    const { warnings, statistics } = withSecondChain((i) => i < 3);
    expect(warnings.join()).toMatch(/different windings.*about 3 directions.*circular\.projected/);
    expect(Math.abs(statistics.logPosteriorGap - 50)).toBeLessThan(3);
    expect(withSecondChain((i) => model.records.classes[i] === 1).warnings).toEqual([]);
  });
});

describe("the warning of too much spread", () => {
  test.each([
    ["an eddy", (x, y) => Math.atan2(y - 50, x - 50)],
    ["a small opposing flow", (x, y, t, rng, cell) => (cell < 2 ? 3 : 0.05 * rng.normal())],
  ])("fires on %s", (_, angle) => {
    const { said, headline } = fit(scattered({ sites: 50, angle }));
    expect(said).toMatch(/too spread.*Use circular\.projected/);
    expect(headline).toMatch(/too spread/);
  });

  test("is silent on a steady flow across north, and on classes that oppose", () => {
    expect(fit(scattered({ sites: 40, angle: northerly })).warnings).toEqual([]);
    const tidal = (x, y, t, rng, cell) => northerly(x, y, t, rng) + Math.PI * (cell % 2);
    expect(fit(scattered({ sites: 40, classes: 2, angle: tidal })).warnings).toEqual([]);
  });
});

test("slopes are found by class, and turn and mirror with the data", () => {
  const data = scattered({ sites: 40, classes: 2, covariate: true, angle: northerly });
  const heights = data.columns.covariates[0].values;
  const angles = data.response.map(
    (x, cell) => x + 2 * Math.atan((cell % 2 ? -0.2 : 0.3) * (heights[cell] - 2)),
  );
  angles[5] = NaN;
  const [plain, turned, mirrored] = [(x) => x, (x) => x + 3, (x) => 1 - x].map((move) =>
    fit(
      { ...data, response: angles.map((x) => wrapPositive(move(x))) },
      {},
      { warmup: 150, draws: 150 },
    ),
  );
  const turn = ({ posterior }, name) => mean(posterior.parameter(`turn[height, ${name}]`));
  const { spread } = plain.model.records.covariates[0];
  for (const [name, slope] of [
    ["calm", 0.3],
    ["rough", -0.2],
  ]) {
    expect(turn(plain, name)).toBeCloseTo(2 * Math.atan(slope * spread), 1);
    expect(Math.abs(turn(turned, name) - turn(plain, name))).toBeLessThan(0.01);
    expect(Math.abs(turn(mirrored, name) + turn(plain, name))).toBeLessThan(0.01);
  }
  expect(plain.warnings).toEqual([]);
  for (const [cell, angle] of plain.map.entries()) {
    expect(Math.abs(wrap(turned.map[cell] - angle - 3))).toBeLessThan(0.03);
    expect(Math.abs(wrap(mirrored.map[cell] - 1 + angle))).toBeLessThan(0.03);
  }
});

describe("awkward data", () => {
  const finite = ({ predictions }) =>
    predictions.every(({ observation }) => observation.every(Number.isFinite));

  test("coincident sites fit with a nugget, and are refused without", () => {
    const data = scattered({ sites: 10, angle: northerly });
    for (const axis of [data.sites.x, data.sites.y]) axis.fill(axis[0], 0, 3);
    data.response[1] = data.response[0];
    expect(finite(fit(data))).toBe(true);
    expect(() => fit(data, { nugget: false })).toThrow(/share a place and a time/);
  });

  test("identical angles are refused, but a class of them fits", () => {
    expect(() => fit(scattered({ sites: 10, angle: () => 1 }))).toThrow(/is the same/);
    const angle = (x, y, t, rng, cell) => (cell % 2 ? 1 : northerly(x, y, t, rng));
    expect(finite(fit(scattered({ sites: 20, classes: 2, angle })))).toBe(true);
  });

  test.each([false, true])(
    "directions that cancel fit, with a warning; covariate %s",
    (covariate) => {
      const angle = (x, y, t, rng, cell) => (cell * TURN) / 4;
      const result = fit(scattered({ sites: 8, covariate, angle }));
      expect(finite(result)).toBe(true);
      expect(result.said).toMatch(/too spread/);
      expect(result.said + result.headline).not.toMatch(/NaN|Infinity/);
    },
  );

  test("three records fit with a warning, and two are refused", () => {
    const result = fit(scattered({ sites: 3, classes: 3, covariate: true, angle: northerly }));
    expect(finite(result)).toBe(true);
    expect(result.said).toMatch(/only 3 directions/);
    expect(() => fit(scattered({ sites: 2, angle: northerly }))).toThrow(/at least 3/);
  });

  test("one station's series fits, as does a covariance with nothing left to learn", () => {
    expect(finite(fit(scattered({ sites: 1, times: 20, angle: northerly })))).toBe(true);
    const fixed = { correlation: "gaussian", rangeKm: 40, nugget: false };
    expect(finite(fit(scattered({ sites: 20, angle: northerly }), fixed))).toBe(true);
  });

  test("a cell with no class or covariate has no estimate, and the run says so", () => {
    const data = scattered({ sites: 24, classes: 2, covariate: true, angle: northerly });
    data.response.fill(NaN, 0, 3);
    data.columns.group[0].values[0] = data.columns.covariates[0].values[1] = NaN;
    const { map, said } = fit(data);
    expect([...map.keys()].filter((cell) => Number.isNaN(map[cell]))).toEqual([0, 1]);
    expect(said).toMatch(/no estimate for 2 places and times/);
  });

  test.each([false, true])(
    "a class with no record has a uniform mean; covariate %s",
    (covariate) => {
      const angle = (x, y, t, rng, cell) => (cell % 3 === 0 ? NaN : northerly(x, y, t, rng));
      const result = fit(scattered({ sites: 33, classes: 3, covariate, angle }));
      expect(finite(result)).toBe(true);
      expect(resultant(result.posterior.parameter("meanDirection[calm]")).length).toBeLessThan(
        0.25,
      );
      expect(result.said).toMatch(/No direction is observed in the class calm/);
    },
  );
});
