import { InputError } from "../errors.ts";
import { cholesky, solve } from "../linalg/cholesky.ts";
import { gram, multiply } from "../linalg/product.ts";
import { mean, present, variance } from "./summary.ts";

/** standardised = (value − centre) / spread */
export interface Scale {
  centre: number;
  spread: number;
}

export const UNSCALED: Scale = { centre: 0, spread: 1 };

/** The mean and sd of the values that are present. Refuses a field that does not vary. */
export function scaleOf(name: string, values: Float64Array): Scale {
  const known = present(values);
  const centre = mean(known);
  const spread = Math.sqrt(variance(known, centre));
  if (!(spread > 1e-12 * Math.abs(centre))) {
    throw new InputError(
      `"${name}" does not vary among the rows to be fitted, so nothing can be learnt from it. Choose another field.`,
    );
  }
  return { centre, spread };
}

/** Least squares for a rows × columns design. A slight ridge keeps it defined if that is singular. */
export function leastSquares(
  design: Float64Array,
  response: Float64Array,
  rows: number,
  columns: number,
): { coefficients: Float64Array; residuals: Float64Array } {
  const normal = gram(design, columns, rows, { transposeA: true });
  for (let j = 0; j < columns; j++)
    normal[j * columns + j] += 1e-10 * (normal[j * columns + j] || 1);
  const coefficients = multiply(design, response, columns, rows, 1, { transposeA: true });
  solve(cholesky(normal, columns, normal), columns, coefficients);
  const out = response.slice(0, rows);
  return {
    coefficients,
    residuals: multiply(design, coefficients, rows, columns, 1, { scale: -1, add: true, out }),
  };
}
