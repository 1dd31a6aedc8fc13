import { ownTargets } from "../../../../core/plugin/data.ts";
import { emptyPrediction } from "../../../../core/plugin/prediction.ts";
import { mstm } from "../../../../plugins/areal/mstm/index.ts";
import { calibrate } from "../../../support/calibration.ts";
import { prepare, sample } from "../../../support/model.ts";
import { panel } from "./panel.ts";

/** Priors under which every part of the model matters. */
const PRIORS = {
  standardise: false,
  rank: 5,
  fieldPrior: [3, 2],
  areaPrior: [3, 0.4],
  finePrior: [3, 0.3],
  trendPrior: [3, 0.3],
  coefficientVariance: 1,
};

/** A layout, options, and the thinning that makes draws nearly independent, as ranks need. */
export const DESIGNS = {
  "one variable": [{}, { orthogonalTo: "covariates" }],
  "two variables": [{ variables: 2 }, {}],
  "no known errors": [
    { errors: false, covariates: 0 },
    { areaEffect: false, trend: "independent" },
  ],
  "half the map absent": [{ variables: 2, absentRows: 2 }, {}, 20],
  "a single time": [{ variables: 2, times: 1, covariates: 2 }, { orthogonalTo: "covariates" }],
};

/** Ranks every parameter, and a new observation in each kind of gap. */
export function calibrateDesign(name, replicates) {
  const [layout, options, thin = 5] = DESIGNS[name];
  const data = panel(layout);
  const design = prepare(mstm, data, { ...PRIORS, ...options });
  const names = mstm.parameters(design).map((parameter) => parameter.name);
  const gaps = [...data.response.keys()].filter((k) => Number.isNaN(data.response[k]));
  const watched = gaps.filter((_, k) => k % 9 === 0);
  const targets = ownTargets(data);
  return calibrate(replicates, (rng, index) => {
    const truth = mstm.simulate(design, rng);
    const response = truth.response.map((z, k) => (Number.isNaN(data.response[k]) ? NaN : z));
    const model = prepare(mstm, { ...data, response }, { ...PRIORS, ...options });
    const posterior = sample(mstm, model, {
      chains: 1,
      warmup: 8 * thin,
      draws: 24,
      thin,
      seed: index,
    });
    const predictor = mstm.predict.predictor(model, targets);
    const predictions = posterior.draws().map((draw) => {
      const out = emptyPrediction(data.variables.length, targets, mstm.predict.surfaces(model));
      predictor(draw, { shared: rng, local: rng }, out);
      return out;
    });
    return Object.fromEntries([
      ...names.map((label, k) => [
        label,
        { truth: truth.parameters[k], draws: posterior.parameter(label) },
      ]),
      ...watched.map((k) => [
        `cell ${k}`,
        { truth: truth.response[k], draws: predictions.map((out) => out.observation[k]) },
      ]),
    ]);
  });
}
