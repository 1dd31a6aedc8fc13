// A small network with every awkward feature, and the calibration of the samplers on it.
import { gram } from "../../../../core/linalg/product.ts";
import { dot } from "../../../../core/linalg/vector.ts";
import { emptyPrediction } from "../../../../core/plugin/prediction.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { VectorWalk } from "../../../../core/statespace/vector.ts";
import { basisAt, Ladder } from "../../../../plugins/point/dynamic/basis.ts";
import { dynamic } from "../../../../plugins/point/dynamic/index.ts";
import { layOut } from "../../../../plugins/point/dynamic/timeline.ts";
import { calibrate } from "../../../support/calibration.ts";
import { dataset, prepare, sample } from "../../../support/model.ts";

export const UNITS = 13;

export function scatter(count, rng) {
  const coordinates = () => Float64Array.from({ length: count }, () => 100 * rng.uniform());
  return { surface: "plane", x: coordinates(), y: coordinates() };
}

/** The last unit and the third date have no data, two cells are gaps, and one covariate changes. */
export function network(times = [0, 1, 2, 4, 5]) {
  const rng = new Rng(7);
  const sites = scatter(UNITS, rng);
  const heights = Array.from({ length: UNITS }, () => 500 + 200 * rng.normal());
  const cells = new Float64Array(UNITS * times.length);
  const missing = (cell) =>
    cell % UNITS === UNITS - 1 ||
    Math.floor(cell / UNITS) === 2 ||
    cell === 3 ||
    cell === UNITS + 5;
  const covariates = [
    { name: "height", values: cells.map((_, cell) => heights[cell % UNITS]) },
    { name: "cloud", values: cells.map(() => 3 + rng.normal()) },
  ];
  const response = cells.map((_, cell) => (missing(cell) ? NaN : 10 + rng.normal()));
  return dataset(dynamic, { response, times, sites, columns: { covariates } });
}

export const SYSTEMS = {
  "predictive process": { knots: 3, variances: "date" },
  "full rank": { spatial: "full", variances: "date" },
  "non-spatial": { spatial: "none", variances: "date" },
  "shared parameters": { knots: 3, variances: "shared" },
  "paper's priors, knots on stations": {
    knots: 3,
    knotPlacement: "cover",
    variances: "date",
    priors: "paper",
  },
};

/** log p(y | β, τ², σ², range), with u integrated out by the Kalman filter. */
function logLikelihood(model, parameters) {
  const { stations, space, design, response } = model;
  const terms = model.terms.length;
  const times = layOut(model, { parameters, latent: [] }, []).map((step, t) => {
    const covariance = new Float64Array(stations * stations);
    if (space) {
      const { loadings } = basisAt(space, space.stations)(new Ladder(space).rungOf(step.rangeKm));
      gram(loadings, stations, space.knots.x.length, { transposeA: true, out: covariance });
      for (let i = 0; i < stations; i++) covariance[i * stations + i] = 1;
    }
    const observations = response
      .subarray(t * stations, (t + 1) * stations)
      .map((y, i) => y - dot(step.coefficients, design, terms, 0, (t * stations + i) * terms));
    return {
      covariance,
      scale: space ? step.variance : 0,
      observations,
      noiseVariance: step.noiseVariance,
    };
  });
  return new VectorWalk(stations).logLikelihood(times);
}

/**
 * Ranks every parameter, and unseen observations at a gap, at the empty date and at the new place. Also the
 * likelihood: a step that ignores some of the data, as the paper's for σ² does, leaves each parameter's rank uniform.
 */
export function calibrateSystem(options, replicates, { draws, thin }) {
  const data = network();
  const model = prepare(dynamic, data, options);
  const names = dynamic.parameters(model).map(({ name }) => name);
  const unseen = { gap: UNITS + 5, emptyDate: 2 * UNITS + 1, newPlace: 4 * UNITS - 1 };
  return calibrate(replicates, (rng, seed) => {
    const truth = dynamic.simulate(model, rng);
    const response = truth.response
      .map((value, cell) => (Number.isNaN(data.response[cell]) ? NaN : value))
      .filter((_, cell) => model.stationOf[cell % UNITS] >= 0);
    const fitted = { ...model, response };
    const posterior = sample(dynamic, fitted, { seed, chains: 1, warmup: 10 * thin, draws, thin });
    // Each replicate needs fresh noise, or the same few normals would skew every rank.
    const predictor = dynamic.predict.predictor(fitted, model.cells);
    const predictions = posterior.draws().map((draw) => {
      const out = emptyPrediction(1, model.cells, dynamic.predict.surfaces(model));
      predictor(draw, { shared: rng, local: rng }, out);
      return out;
    });
    const likelihoods = posterior.draws().map((draw) => logLikelihood(fitted, draw.parameters));
    return Object.fromEntries([
      ["likelihood", { truth: logLikelihood(fitted, truth.parameters), draws: likelihoods }],
      ...names.map((name, k) => [
        name,
        { truth: truth.parameters[k], draws: posterior.parameter(name) },
      ]),
      ...Object.entries(unseen).map(([name, cell]) => [
        name,
        { truth: truth.response[cell], draws: predictions.map((out) => out.observation[cell]) },
      ]),
    ]);
  });
}
