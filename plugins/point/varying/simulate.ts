import { cholesky } from "../../../core/linalg/cholesky.ts";
import { addScaled } from "../../../core/linalg/vector.ts";
import { emptyPrediction } from "../../../core/plugin/prediction.ts";
import { drawFromCovariance } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { pathAt } from "./dynamics.ts";
import { createLatent, unpack } from "./latent.ts";
import { reported } from "./parameters.ts";
import { predictor, surfaces } from "./predict.ts";
import type { Prepared } from "./prepare.ts";
import { drawCoordinates, stationCorrelation } from "./priors.ts";

/** A draw from the prior, then a prediction of every cell that takes no notice of the data. */
export function simulate(model: Prepared, rng: Rng) {
  const { design, priors } = model;
  const n = design.stations.length;
  const gridIndex = rng.integer(priors.grid.length);
  const { latent } = createLatent(design, gridIndex, drawCoordinates(priors, gridIndex, rng));
  const unknowns = unpack(design, priors, latent);
  const { hyper } = unknowns;
  const factor = cholesky(stationCorrelation(design, hyper), n);
  for (const k of design.spatial.keys()) {
    const surface = drawFromCovariance(factor, n, rng);
    addScaled(unknowns.surfaces, Math.sqrt(hyper.spatialVariance), surface, n, k * n);
  }
  for (const k of design.constant.keys()) unknowns.constants[k] = priors.constantSd * rng.normal();
  unknowns.path.set(pathAt(hyper, [], [], design.phases, rng));

  const parameters = Float64Array.from(reported(design, priors), (row) => row.value(unknowns));
  const { cells } = design;
  const targets = { ...cells, timeIndices: cells.timeIndices.map(() => -1), joint: true };
  const out = emptyPrediction(1, targets, surfaces(model));
  predictor(model, targets)({ parameters, latent }, { shared: rng, local: rng }, out);
  return { parameters, response: out.observation };
}
