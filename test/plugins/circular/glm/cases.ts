// Small data sets for circular.glm, and its likelihood written out directly.
import { wrap, wrapPositive } from "../../../../core/circular/angles.ts";
import { drawVonMises, vonMisesLogDensity } from "../../../../core/circular/von-mises.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { mean, variance } from "../../../../core/stats/summary.ts";
import { glm } from "../../../../plugins/circular/glm/index.ts";
import { calibrate } from "../../../support/calibration.ts";
import { dataset, prepare, sample } from "../../../support/model.ts";

export const range = (count, of) => Array.from({ length: count }, (_, k) => of(k));

export function standardised(values) {
  const [centre, sd] = [mean(values), Math.sqrt(variance(values))];
  return values.map((value) => (value - centre) / sd);
}

/** Fields of text become factors. */
export function table(angles, fields = {}) {
  const covariates = Object.entries(fields).map(([name, values]) => {
    if (typeof values[0] !== "string") return { name, values: Float64Array.from(values) };
    const levels = [...new Set(values)].sort();
    return { name, levels, values: Float64Array.from(values, (value) => levels.indexOf(value)) };
  });
  return dataset(glm, { response: angles.map(wrapPositive), columns: { covariates } });
}

export function fit(data, options = {}, settings = {}) {
  const prepared = prepare(glm, data, options);
  const posterior = sample(glm, prepared, settings);
  return { prepared, posterior, ...glm.findings(prepared, posterior, new Rng(1)) };
}

/** Three groups either side of north, and a covariate that is not standardised. */
export function ancova(count = 45, seed = 1) {
  const rng = new Rng(seed);
  const g = range(count, (row) => "abc"[row % 3]);
  const x = range(count, () => 50 + 10 * rng.normal());
  const angles = range(count, (row) =>
    drawVonMises(6.1 + 0.3 * (row % 3) + 2 * Math.atan((x[row] - 50) / 80), 5, rng),
  );
  return { angles, fields: { g, x } };
}

/** Each row's mean direction, from the reported parameters alone. */
export function directions(fields, count, value) {
  const turns = range(count, () => value("intercept"));
  const inside = range(count, () => 0);
  for (const [name, values] of Object.entries(fields)) {
    if (typeof values[0] === "string")
      values.forEach((level, row) => (turns[row] += value(`delta[${name}=${level}]`) ?? 0));
    else standardised(values).forEach((x, row) => (inside[row] += value(`beta[${name}]`) * x));
  }
  return turns.map((turn, row) => turn + 2 * Math.atan(inside[row]));
}

export function logDensities(angles, fields, value) {
  return directions(fields, angles.length, value).map((direction, row) =>
    vonMisesLogDensity(angles[row], direction, value("kappa")),
  );
}

/** Looks parameters up by name in a draw. */
export function reader(prepared) {
  const names = glm.parameters(prepared).map(({ name }) => name);
  return (parameters) => (name) => parameters[names.indexOf(name)];
}

export const CONJUGATE = { priorCount: 3, priorLength: 0.85, priorDirection: 350 };

/** Ranks each parameter and the log-likelihood. `fieldsOf(rng)` draws a design. */
export function calibration(replicates, fieldsOf, options, thin = 4) {
  return calibrate(replicates, (rng, index) => {
    const fields = fieldsOf(rng);
    const count = Object.values(fields)[0].length;
    const blank = prepare(glm, table(range(count, Number), fields), options);
    const { parameters, response } = glm.simulate(blank, rng);
    const prepared = prepare(glm, table(response, fields), options);
    const posterior = sample(glm, prepared, {
      chains: 1,
      warmup: 60,
      draws: 31,
      thin,
      seed: index,
    });
    const read = reader(prepared);
    const ranked = (of) => ({
      truth: of(read(parameters)),
      draws: posterior.draws().map((draw) => of(read(draw.parameters))),
    });
    const each = glm
      .parameters(prepared)
      .filter(({ name }) => !/^(slope|coefficient|mean)/.test(name))
      .map(({ name, angle }) => [
        name,
        ranked((value) => (angle ? wrap(value(name)) : value(name))),
      ]);
    const logLikelihood = ranked((value) => mean(logDensities(response, fields, value)));
    return { ...Object.fromEntries(each), logLikelihood };
  });
}

/** Two correlated covariates, and two crossed factors, of which the second goes with them. */
export function crossed(rng) {
  const x = range(18, (row) => rng.normal() + 2 * Number(row > 7));
  return {
    x,
    z: x.map((value) => value + rng.normal()),
    g: range(18, (row) => "abbcc"[row % 5]),
    h: range(18, (row) => "pq"[Number(row > 7)]),
  };
}

export const oneCovariate = (rng) => ({ x: range(12, () => rng.normal()) });
