import { describe, expect, test } from "vitest";
import { TURN, resultant, wrap } from "../../../../core/circular/angles.ts";
import { resultantLengthAt } from "../../../../core/circular/bessel.ts";
import { InputError } from "../../../../core/errors.ts";
import { mean, variance } from "../../../../core/stats/summary.ts";
import { glm } from "../../../../plugins/circular/glm/index.ts";
import { predict, prepare } from "../../../support/model.ts";
import { ancova, directions, fit, range, reader, table } from "./cases.ts";

const { angles, fields } = ancova();
const data = table(angles, fields);
const SHORT = { draws: 400 };
const refusal = (given, options) => {
  try {
    prepare(glm, given, options);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
  return "accepted";
};

test("predictions follow the reported parameters, and are missing only with a covariate", () => {
  const both = { ...fields, h: range(45, (row) => "pq"[row % 2]) };
  const { prepared, posterior } = fit(table(angles, both), { reference: "g = b; q" }, SHORT);
  const targets = table(angles, both);
  targets.columns.covariates[0].values[0] = targets.columns.covariates[1].values[1] = NaN;
  const draws = posterior.draws();
  const predictions = predict(glm, targets, prepared, draws);
  const value = reader(prepared)(draws[0].parameters);
  expect([value("delta[g=b]"), value("delta[h=q]")]).toEqual([undefined, undefined]);
  const gaps = directions(both, 45, value).map((each, row) =>
    wrap(each - predictions[0].value[row]),
  );
  expect(gaps.slice(0, 2)).toEqual([NaN, NaN]);
  expect(Math.max(...gaps.slice(2).map(Math.abs))).toBeLessThan(1e-10);
  const noise = predictions.map((each) => Math.cos(each.observation[5] - each.value[5]));
  expect(mean(noise)).toBeCloseTo(mean(posterior.parameter("kappa").map(resultantLengthAt)), 1.6);
  const perUnit = value("beta[x]") / Math.sqrt(variance(fields.x));
  expect(value("coefficient[x]")).toBeCloseTo(perUnit, 12);
  expect(value("slope[x]")).toBeCloseTo((2 * perUnit * 360) / TURN, 10);
});

test("a turn, a mirror and another reference leave the evidence as it was", () => {
  const before = fit(data).statistics;
  const after = fit(
    table(
      angles.map((angle) => 2 - angle),
      fields,
    ),
    { reference: "c" },
  ).statistics;
  for (const name of ["logBayesFactor[x]", "logBayesFactor[g]", "dic", "waic", "kappaMode"])
    expect(Math.abs(after[name] - before[name]), name).toBeLessThan(0.3);
  expect(after["logBayesFactor[g=c:b]"]).toBeCloseTo(before["logBayesFactor[g=b:c]"], 1);
  expect(after["probabilityPositive[g=a:b]"]).toBeCloseTo(
    1 - before["probabilityPositive[g=a:b]"],
    1,
  );
});

test("curves cross north without a jump, and their dots are the data", () => {
  const { curves } = fit(data, {}, SHORT).outputs.find(({ type }) => type === "chart");
  const lines = curves.filter(({ dots }) => !dots);
  expect(lines.some(({ y }) => (y[0] < 360 && y.at(-1) > 360) || y[0] * y.at(-1) < 0)).toBe(true);
  for (const { y, lower, upper } of lines) {
    expect(Math.max(...y.slice(1).map((next, k) => Math.abs(next - y[k])))).toBeLessThan(5);
    expect(y.every((centre, k) => lower[k] < centre && centre < upper[k])).toBe(true);
  }
  const dots = curves
    .filter((curve) => curve.dots)
    .flatMap(({ x, y }) => x.map((at, k) => [at, y[k]]));
  expect(dots).toHaveLength(45);
  for (const [x, y] of dots) {
    const row = fields.x.findIndex((value) => Math.abs(value - x) < 1e-9);
    expect(wrap((y * TURN) / 360 - angles[row])).toBeCloseTo(0, 9);
  }
});

test("the conjugate prior counts as angles in the field's unit", () => {
  const hours = { ...table([0]), angles: { ...data.angles, unit: "hours" } };
  const { posterior } = fit(hours, { priorCount: 2, priorLength: 0.5, priorDirection: 6 });
  expect(resultant(posterior.parameter("intercept")).direction).toBeCloseTo(TURN / 8, 1);
  expect(refusal(hours, { priorCount: 2, priorLength: 0.5, priorDirection: 90 })).toMatch(/cycle/);
  expect(refusal(data, { priorDirection: 90 })).toMatch(/needs all of/);
});

test("a flat prior gives no test of equality, and says why", () => {
  const { statistics, warnings } = fit(data, { effectPrior: "flat", hypotheses: "a < b" }, SHORT);
  expect(Object.keys(statistics).filter((name) => /^(logB|b)ayesFactor/.test(name))).toEqual([]);
  expect(statistics["orderBayesFactor[1]"]).toBeGreaterThan(0);
  expect(warnings.join()).toMatch(/no posterior/);
});

describe("order hypotheses", () => {
  test("are shares of the draws over shares of the prior", () => {
    const hypotheses = 'a < b < "c" & x > 0; g=b < a\n a < b < c < a';
    const { statistics, posterior } = fit(data, { hypotheses });
    const [a, b, c] = [..."abc"].map((level) => posterior.parameter(`mean[g=${level}]`));
    const share = mean(
      posterior
        .parameter("beta[x]")
        .map((x, k) => x > 0 && wrap(b[k] - a[k]) > 0 && wrap(c[k] - b[k]) > 0),
    );
    const reversed = mean(a.map((_, k) => wrap(b[k] - a[k]) < 0));
    expect(statistics["orderProbability[1]"]).toBe(share);
    expect(statistics["orderBayesFactor[1]"] / ((7 * share) / (1 - share))).toBeCloseTo(1, 1.4);
    expect(statistics["orderBayesFactor[1:2]"] / ((4 * share) / reversed)).toBeCloseTo(1, 1.4);
    // Three directions can each lie after the one before, which numbers cannot.
    expect(statistics["orderPriorProbability[3]"]).toBeCloseTo(1 / 8, 2);
  });

  test("give a bound when a region has no draws", () => {
    const large = ancova(600);
    const { statistics } = fit(
      table(large.angles, large.fields),
      { hypotheses: "x > 0; x < 0" },
      SHORT,
    );
    expect(statistics["orderBayesFactor[1]"]).toBeUndefined();
    expect(statistics["orderBayesFactorAtLeast[1]"]).toBeGreaterThan(50);
    expect(statistics["orderBayesFactorAtLeast[1:2]"]).toBeLessThanOrEqual(800 / 3);
    expect(statistics["orderBayesFactorAtMost[2]"]).toBeLessThan(1 / 50);
  });

  test("tell a group called 0 from zero, and ask which field is meant", () => {
    const coded = { x: fields.x, g: range(45, (row) => `${row % 3}`) };
    const { hypotheses } = prepare(glm, table(angles, coded), { hypotheses: "0 < 1 & 0 < x" });
    expect(hypotheses[0].comparisons.map(({ lower }) => lower)).toEqual(["mean[g=0]", ""]);
    const twice = table(angles, { ...coded, h: range(45, (row) => `${row % 2}`) });
    expect(refusal(twice, { hypotheses: "0 < 1" })).toMatch(/in several fields/);
    expect(refusal(twice, { hypotheses: "h=0 < 1" })).toBe("accepted");
  });

  test.each([
    ["a < d", /"d" is not 0, a numeric covariate \(x\) or a group \("g" has a, b, c\)/],
    ["a <", /name is missing/],
    ["a = b", /not compared with anything/],
    ["a <= b", /write "<"/],
    ["a < x", /cannot be compared/],
    ["a < a", /with itself/],
    ["a < b & b < a", /contradict/],
    ['a < "b', /quotation mark/],
  ])("explain the mistake in %s", (hypotheses, message) => {
    expect(refusal(data, { hypotheses })).toMatch(message);
  });
});

describe("awkward data", () => {
  const { g, x } = fields;
  const same = angles.map(() => 1);
  test.each([
    ["identical angles", table(same, fields), /all the same.*priorCount/],
    [
      "an exact fit",
      table(
        range(45, (row) => row % 3),
        { g },
      ),
      /follow the chosen fields exactly/,
    ],
    [
      "an exact curve",
      table(
        x.map((at) => 2 * Math.atan((at - mean(x)) / 20)),
        { x },
      ),
      /exactly/,
    ],
    ["one angle", table([1]), /1 angle, too few/],
    ["a constant", table(angles, { same }), /"same" does not vary/],
    ["one group", table(angles, { g: g.map(() => "a") }), /"g" has one value/],
    ["collinearity", table(angles, { x, z: x.map((at) => 3 - 2 * at) }), /"z" repeats .* "x"/],
    ["a group's own number", table(angles, { g, z: range(45, (row) => row % 3) }), /"z" repeats/],
    [
      "nested groups",
      table(angles, { g, h: g.map((at) => `${at === "a"}`) }),
      /"h" repeats .* "g"/,
    ],
    ["an identifier", table(angles, { id: range(45, (row) => `${row % 40}`) }), /nearly every row/],
  ])("refuses %s", (_, given, message) => expect(refusal(given)).toMatch(message));

  test("fits identical angles under a prior", () => {
    expect(fit(table(same), { priorCount: 1 }, SHORT).headline).toMatch(/is 57\.\d°/);
  });

  test("fits a zero resultant, with no direction", () => {
    const { headline, warnings } = fit(table(range(12, (k) => (k * TURN) / 12)), {}, SHORT);
    expect(headline).toMatch(/No mean direction/);
    expect(warnings.join()).toMatch(/zero resultant/);
  });

  test("fits a group of one, and predicts nothing definite for a group of none", () => {
    const given = table(angles.with(0, NaN), { g: g.with(0, "_unseen").with(1, "lone") });
    const { prepared, posterior, warnings, statistics } = fit(given, {}, SHORT);
    expect(warnings.join()).toMatch(
      /No angle was observed where "g" is _unseen.*single angle .* lone/,
    );
    expect(Object.values(statistics).every(Number.isFinite)).toBe(true);
    const unseen = predict(glm, given, prepared, posterior.draws()).map(({ value }) => value[0]);
    expect(resultant(unseen).length).toBeLessThan(0.1);
    expect(refusal(given, { reference: "_unseen" })).toMatch(/no observed angle/);
    expect(refusal(given, { reference: "z" })).toMatch(/not a group/);
  });
});
