import { wrapPositive } from "../../../core/circular/angles.ts";
import { NumericalError } from "../../../core/errors.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { Components, drawPosition, fillMeans, perAxis } from "./covariance.ts";
import { type Unknowns, reported } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

/** All unknowns and the records' directions, from the field in the form that is fitted. */
export function drawFromPrior(model: Prepared, rng: Rng): Unknowns & { angles: Float64Array } {
  const { records, priors, frame } = model;
  const position = drawPosition(model, rng);
  const sd = Math.sqrt(priors.coefficientVariance);
  const coefficients = rng.normals(new Float64Array(model.coefficientCount)).map((x) => sd * x);
  const components = new Components(model);
  if (!components.moveTo(position))
    throw new NumericalError("The prior gave a covariance that is not positive definite.");
  const means = perAxis(model);
  fillMeans(model, components.covariance, coefficients, means);
  const [first, second] = components.fields.map((field, l) =>
    field.colour(rng.normals(new Float64Array(records.count))).map((x, i) => x + means[l][i]),
  );
  const axis = frame + Math.atan2(components.covariance.sin, components.covariance.cos);
  return {
    position,
    coefficients,
    radii: first.map((x, i) => Math.hypot(x, second[i])),
    angles: first.map((x, i) => wrapPositive(axis + Math.atan2(second[i], x))),
  };
}

/** Cells with no record are NaN. */
export function simulate(model: Prepared, rng: Rng) {
  const drawn = drawFromPrior(model, rng);
  const response = new Float64Array(model.records.cellCount).fill(NaN);
  model.records.cells.forEach((cell, i) => (response[cell] = drawn.angles[i]));
  return { parameters: reported(model)(drawn), response };
}
