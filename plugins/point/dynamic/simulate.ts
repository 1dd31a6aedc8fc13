import { cholesky } from "../../../core/linalg/cholesky.ts";
import { identity } from "../../../core/linalg/product.ts";
import { addScaled } from "../../../core/linalg/vector.ts";
import { emptyPrediction } from "../../../core/plugin/prediction.ts";
import { drawFromCovariance, drawInverseWishart } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { pack } from "./parameters.ts";
import { predictor, surfaces } from "./predict.ts";
import type { Prepared } from "./prepare.ts";
import { SHAPE, type RangePrior } from "./priors.ts";

/** Parameters and knot weights from the prior; then every unit is predicted as a new place. */
export function simulate(model: Prepared, rng: Rng) {
  const { dates, priors, space, cells } = model;
  const groups = space ? dates.spatialGroups.owners.length : 0;
  const knots = space?.knots.x.length ?? 0;
  const variances = (length: number, scale: number) =>
    Float64Array.from({ length }, () => rng.inverseGamma(SHAPE, scale));
  const spatialVariances = variances(groups, priors.spatialScale);
  const parameters = pack(model, {
    ...drawTrend(model, rng),
    noiseVariances: variances(dates.noiseGroups.owners.length, priors.noiseScale),
    spatialVariances,
    rangesKm: space ? spatialVariances.map(() => drawRange(space.range, rng)) : new Float64Array(0),
  });
  const latent = Float64Array.from({ length: dates.count * knots }, (_, at) => {
    const t = Math.floor(at / knots);
    return Math.sqrt(dates.gaps[t] * spatialVariances[dates.spatialGroups.of[t]]) * rng.normal();
  });
  const targets = { ...cells, units: cells.units.map(() => -1), joint: true };
  const out = emptyPrediction(1, targets, surfaces(model));
  predictor(model, targets)({ parameters, latent }, { shared: rng, local: rng }, out);
  return { parameters, response: out.observation };
}

function drawTrend({ priors, dates, terms: { length: terms } }: Prepared, rng: Rng) {
  const scale = identity(terms, priors.driftScale);
  const driftCovariance = drawInverseWishart(priors.driftDegrees, scale, terms, rng);
  const factor = cholesky(driftCovariance, terms);
  const now = drawFromCovariance(identity(terms, Math.sqrt(priors.startVariance)), terms, rng);
  now[0] += priors.startIntercept;
  const coefficients = new Float64Array(dates.count * terms);
  for (const [t, gap] of dates.gaps.entries()) {
    addScaled(now, Math.sqrt(gap), drawFromCovariance(factor, terms, rng));
    coefficients.set(now, t * terms);
  }
  return { coefficients, driftCovariance };
}

function drawRange({ shortestKm, longestKm, uniformDecay }: RangePrior, rng: Rng): number {
  const share = rng.uniform();
  if (uniformDecay) return 1 / (share / shortestKm + (1 - share) / longestKm);
  return shortestKm * (longestKm / shortestKm) ** share;
}
