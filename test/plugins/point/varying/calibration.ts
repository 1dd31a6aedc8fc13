import { ownTargets } from "../../../../core/plugin/data.ts";
import { emptyPrediction } from "../../../../core/plugin/prediction.ts";
import { varying } from "../../../../plugins/point/varying/index.ts";
import { calibrate } from "../../../support/calibration.ts";
import { prepare, sample } from "../../../support/model.ts";
import { BOTH, FIXED_PRIORS, awkward } from "./cases.ts";

const BOUNDS = { rangeBoundsKm: [20, 300] };

export const FORMS = {
  "plain, with a gamma decay": { varyInSpace: [], varyInTime: [], decayPrior: [3, 100] },
  default: BOUNDS,
  "varying in space, range on a grid": {
    varyInSpace: ["a", "b"],
    varyInTime: [],
    correlation: "spherical",
    rangeKm: [30, 80, 200],
  },
  "random walks alone, range fixed": {
    varyInSpace: [],
    varyInTime: ["a", "b"],
    withoutConstant: ["a"],
    rangeKm: [80],
  },
  "both, autoregressive": { ...BOTH, ...BOUNDS, dynamics: "autoregressive" },
  "both, cyclic, Gaussian": { ...BOTH, ...BOUNDS, cycleLength: 5, correlation: "gaussian" },
  "Matérn, smoothness on a grid": {
    correlation: "matern",
    smoothness: [0.5, 1, 2.5],
    decayPrior: [3, 60],
  },
};

/** Cells of the awkward data that are hidden from the fit. */
const HIDDEN = { gap: 2 * 9 + 3, newPlace: 9 + 8, emptyDate: 4 * 9 + 2, forecast: 9 * 9 + 7 };

/** Ranks every parameter, and hidden observations among their predictions. */
export function calibrateForm(form, replicates, seed = 1) {
  const template = awkward();
  const options = { ...FIXED_PRIORS, ...form };
  const prior = prepare(varying, template, options);
  const names = varying.parameters(prior).map(({ name }) => name);
  const replicate = (rng, index) => {
    const truth = varying.simulate(prior, rng);
    const response = truth.response.map((y, cell) =>
      Number.isNaN(template.response[cell]) ? NaN : y,
    );
    const data = { ...template, response };
    const model = prepare(varying, data, options);
    const settings = { chains: 1, warmup: 30, draws: 30, thin: 5, seed: 1000 * seed + index };
    const posterior = sample(varying, model, settings);
    // Each replicate needs predictive noise of its own, or all would lean the same way.
    const targets = ownTargets(data);
    const predictor = varying.predict.predictor(model, targets);
    const predictions = posterior.draws().map((draw) => {
      const out = emptyPrediction(1, targets, varying.predict.surfaces(model));
      predictor(draw, { shared: rng, local: rng }, out);
      return out;
    });
    return Object.fromEntries([
      ...names.map((name, k) => [
        name,
        { truth: truth.parameters[k], draws: posterior.parameter(name) },
      ]),
      ...Object.entries(HIDDEN).map(([name, cell]) => [
        name,
        { truth: truth.response[cell], draws: predictions.map((out) => out.observation[cell]) },
      ]),
    ]);
  };
  return calibrate(replicates, replicate, seed);
}
