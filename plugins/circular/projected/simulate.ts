import { wrapPositive } from "../../../core/circular/angles.ts";
import { NumericalError } from "../../../core/errors.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { Components, drawPosition, fillMeans, perAxis } from "./covariance.ts";
import { reported } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

/** Directions at the records, from the field in the form that is fitted. Other cells are NaN. */
export function simulate(model: Prepared, rng: Rng) {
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
  const response = new Float64Array(records.cellCount).fill(NaN);
  records.cells.forEach(
    (cell, i) => (response[cell] = wrapPositive(axis + Math.atan2(second[i], first[i]))),
  );
  return { parameters: reported(model)({ position, coefficients }), response };
}
