import { identity, multiply } from "../../../core/linalg/product.ts";
import { drawInverseWishart } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { advance, fieldPriorOf } from "./dynamics.ts";
import { reportedParameters } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { type Unknowns, emptyUnknowns } from "./state.ts";

/** Every cell gets a value, whether or not the data have one there. */
export function simulate(
  model: Prepared,
  rng: Rng,
): { parameters: Float64Array; response: Float64Array } {
  const { variables, terms, basis, areaCount, timeCount } = model;
  const unknowns = drawFromPrior(model, rng);
  const cells = timeCount * areaCount;
  const response = multiply(
    unknowns.weights,
    basis.functions,
    variables.length * timeCount,
    1 + basis.rank,
    areaCount,
    { transposeA: true, transposeB: true },
  );
  for (const [l, { scale, errorVariances }] of variables.entries()) {
    for (let cell = 0; cell < cells; cell++) {
      let z = response[l * cells + cell] + unknowns.areaEffects[l * areaCount + (cell % areaCount)];
      for (const [k, term] of terms.entries())
        z += unknowns.slopes[l * terms.length + k] * term.values[cell];
      z += Math.sqrt(unknowns.fineVariances[l] + errorVariances[cell]) * rng.normal();
      response[l * cells + cell] = scale.centre + scale.spread * z;
    }
  }
  return {
    parameters: Float64Array.from(reportedParameters(model), (parameter) =>
      parameter.read(unknowns),
    ),
    response,
  };
}

function drawFromPrior(model: Prepared, rng: Rng): Unknowns {
  const { variables, settings, areaCount, timeCount } = model;
  const unknowns = emptyUnknowns(model);
  const inverseGamma = ([shape, scale]: readonly number[]): number =>
    rng.inverseGamma(shape, scale);
  for (const [l, { hasAreaEffect }] of variables.entries()) {
    unknowns.fineVariances[l] = inverseGamma(settings.finePrior);
    unknowns.trendVariances[l] = inverseGamma(settings.trendPrior);
    unknowns.areaVariances[l] = hasAreaEffect ? inverseGamma(settings.areaPrior) : 0;
    for (let i = 0; i < areaCount; i++)
      unknowns.areaEffects[l * areaCount + i] = Math.sqrt(unknowns.areaVariances[l]) * rng.normal();
  }
  unknowns.slopes = unknowns.slopes.map(
    () => Math.sqrt(settings.coefficientVariance) * rng.normal(),
  );
  const { degrees, scale } = fieldPriorOf(model);
  unknowns.fieldCovariance = drawInverseWishart(
    degrees,
    identity(variables.length, scale),
    variables.length,
    rng,
  );
  unknowns.persistence[0] = 2 * rng.uniform() - 1;
  const current = new Float64Array(unknowns.weights.length / timeCount);
  for (let t = 0; t < timeCount; t++) {
    advance(model, unknowns, current, t === 0 ? Infinity : 1, rng);
    for (const [k, weight] of current.entries()) unknowns.weights[k * timeCount + t] = weight;
  }
  return unknowns;
}
