// Small made-up networks for each form of the model, and its calibration on them.
import { wrap } from "../../../../core/circular/angles.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { mean, variance } from "../../../../core/stats/summary.ts";
import { projected } from "../../../../plugins/circular/projected/index.ts";
import { drawFromPrior } from "../../../../plugins/circular/projected/simulate.ts";
import { calibrate } from "../../../support/calibration.ts";
import { dataset, predict, prepare, sample } from "../../../support/model.ts";

export const SYSTEMS = {
  space: { stations: 14 },
  "space and time": { stations: 5, times: [0, 1, 3] },
  "classes and a covariate": { stations: 16, classes: true, covariate: true },
  "neighbours, with a drift": {
    stations: 20,
    drifts: true,
    options: { computation: "neighbours", neighbours: 3 },
  },
  neighbours: { stations: 20, options: { computation: "neighbours", neighbours: 3 } },
  "published priors": {
    stations: 5,
    times: [0, 1, 3],
    options: {
      correlation: "power",
      variancePrior: [3, 2],
      nuggetPrior: [2, 0.1],
      decayBounds: [0.005, 0.1],
      timeDecayBounds: [0.01, 1],
    },
  },
  "no noise": { stations: 12, options: { nugget: false, correlation: "exponential" } },
};

/** With arbitrary directions in every cell. */
export function network({ stations, times = [0], classes, covariate }, seed = 1) {
  const rng = new Rng(seed);
  const uniforms = (count, most) =>
    Float64Array.from({ length: count }, () => most * rng.uniform());
  const cells = stations * times.length;
  const levels = Float64Array.from({ length: cells }, (_, cell) => cell % 2);
  return dataset(projected, {
    response: uniforms(cells, 4),
    times,
    sites: { surface: "plane", x: uniforms(stations, 100), y: uniforms(stations, 100) },
    columns: {
      group: classes ? [{ name: "sea", values: levels, levels: ["calm", "storm"] }] : [],
      covariates: covariate ? [{ name: "depth", values: uniforms(cells, 30) }] : [],
    },
  });
}

/** Ranks every parameter, and for an exact field a hidden record among its predictions. */
export function calibrateSystem(system, replicates, sampling) {
  const data = network(system);
  // A smaller mean vector than by default, so that directions go round the circle.
  const options = { coefficientVariance: 2, ...system.options };
  const whole = prepare(projected, data, options);
  const hidden = data.response.length - 1;
  const hides = !whole.records.layout.neighbours;
  const fitted = hides
    ? prepare(projected, { ...data, response: data.response.with(hidden, NaN) }, options)
    : whole;
  fitted.drifts = system.drifts ?? false;
  // Priors and frames follow the data, so the simulation borrows those of the fit.
  Object.assign(whole, { priors: fitted.priors, frame: fitted.frame });
  fitted.records.covariates.forEach(({ centre, spread }, k) => {
    const { values } = data.columns.covariates[k];
    whole.records.cells.forEach(
      (cell, i) => (whole.design[i * whole.terms + k + 1] = (values[cell] - centre) / spread),
    );
  });
  return calibrate(replicates, (rng, seed) => {
    const { parameters, response } = projected.simulate(whole, rng);
    fitted.records.cells.forEach((cell, i) => {
      fitted.cos[i] = Math.cos(response[cell] - fitted.frame);
      fitted.sin[i] = Math.sin(response[cell] - fitted.frame);
    });
    const posterior = sample(projected, fitted, { chains: 1, seed, ...sampling });
    // Angles are ranked about a direction that depends on the data alone.
    const centred = (angle) => wrap(angle - response[0]);
    const ranks = Object.fromEntries(
      projected.parameters(fitted).map(({ name, angle }, k) => {
        const see = angle === "direction" ? centred : (x) => x;
        return [name, { truth: see(parameters[k]), draws: posterior.parameter(name).map(see) }];
      }),
    );
    if (!hides) return ranks;
    const predictions = predict(projected, data, fitted, posterior.draws(), undefined, seed);
    const draws = predictions.map(({ observation }) => centred(observation[hidden]));
    return { ...ranks, prediction: { truth: centred(response[hidden]), draws } };
  });
}

/**
 * The truth is a draw from the posterior of the data that it made, so right sweeps leave the mean of
 * any function of it unchanged, however slowly they mix. Gives the largest z score of the changes.
 * `stepFor` may put one step in place of the whole sweep.
 */
export function worstChange(system, replicates, stepFor = (_, sweep) => sweep) {
  const model = prepare(projected, network(system), { coefficientVariance: 2, ...system.options });
  model.drifts = system.drifts ?? false;
  const rng = new Rng(5);
  const nextTruth = () => {
    const { angles, ...truth } = drawFromPrior(model, rng);
    model.cos.set(angles.map((angle) => Math.cos(angle - model.frame)));
    model.sin.set(angles.map((angle) => Math.sin(angle - model.frame)));
    return truth;
  };
  const features = ({ position, coefficients, radii }) =>
    [...position, ...coefficients, mean(radii.map(Math.log)), radii.at(-1)].flatMap((x) => [
      x,
      x * x,
    ]);
  // The tuning comes from other data, and stays fixed.
  nextTruth();
  const sampler = projected.sampler(model);
  const state = sampler.init(rng);
  for (let sweep = 0; sweep < 100; sweep++) sampler.step(state, rng, true);
  const step = stepFor(model, (...given) => sampler.step(...given, false));
  const changes = Array.from({ length: replicates }, () => {
    const before = features(Object.assign(state, nextTruth()));
    for (let sweep = 0; sweep < 3; sweep++) step(state, rng);
    return features(state).map((x, k) => x - before[k]);
  });
  const scores = changes[0].map((_, k) => {
    const own = changes.map((change) => change[k]);
    return own.some(Boolean) || own.includes(NaN)
      ? Math.abs(mean(own)) / Math.sqrt(variance(own) / replicates)
      : 0;
  });
  return Math.max(...scores);
}
