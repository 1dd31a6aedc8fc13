import { TURN, wrapPositive } from "../../../core/circular/angles.ts";
import { NumericalError } from "../../../core/errors.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { drawCovariancePrior } from "./covariance.ts";
import { Marginal } from "./marginal.ts";
import { recordMeans } from "./mean.ts";
import { reported } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

/** The unknowns from their prior, and then the residuals y − m at the records. */
export function drawTruth(model: Prepared, rng: Rng) {
  const { records, terms, classSizes, priors } = model;
  const { position, variance } = drawCovariancePrior(priors, rng);
  const coefficients = Float64Array.from({ length: terms * classSizes.length }, (_, at) =>
    at % terms === 0 ? TURN * rng.uniform() : Math.sqrt(priors.coefficientVariance) * rng.normal(),
  );
  const marginal = new Marginal(model);
  if (!marginal.moveTo(position))
    throw new NumericalError("The prior gave a covariance that is not positive definite.");
  const white = rng.normals(new Float64Array(records.count)).map((x) => x * Math.sqrt(variance));
  return { position, variance, coefficients, residuals: marginal.field.colour(white) };
}

/** Cells with no record are NaN. */
export function simulate(model: Prepared, rng: Rng) {
  const { cells, cellCount, count } = model.records;
  const truth = drawTruth(model, rng);
  const means = recordMeans(model, truth.coefficients, new Float64Array(count));
  const response = new Float64Array(cellCount).fill(NaN);
  for (const [i, cell] of cells.entries())
    response[cell] = wrapPositive(model.frame + means[i] + truth.residuals[i]);
  return { parameters: reported(model)(truth), response };
}
