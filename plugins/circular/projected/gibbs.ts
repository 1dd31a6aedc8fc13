// The exact conditional draws of the radii, the coefficients and their common scale.
import { drawRadius } from "../../../core/circular/projected-normal.ts";
import { cholesky } from "../../../core/linalg/cholesky.ts";
import { dot } from "../../../core/linalg/vector.ts";
import { drawFromPrecision } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { type Components, fillMeans, perAxis } from "./covariance.ts";
import type { Latent } from "./innovations.ts";
import type { Prepared } from "./prepare.ts";

export function createGibbs(model: Prepared) {
  const { records, terms, design, priors } = model;
  const { count } = records;
  const size = model.coefficientCount / 2;
  const columns = Array.from({ length: size }, (_, k) =>
    Float64Array.from(records.classes, (group, i) =>
      group === Math.floor(k / terms) ? design[i * terms + (k % terms)] : 0,
    ),
  );
  const whiteColumns = columns.map((column) => column.slice());
  const white = perAxis(model);

  function whitenResiduals({ covariance, fields, units }: Components, state: Latent): void {
    fillMeans(model, covariance, state.coefficients, white);
    white.forEach((own, l) => {
      for (let i = 0; i < count; i++) own[i] = state.radii[i] * units[l][i] - own[i];
      fields[l].whiten(own, own);
    });
  }

  /** rᵢ | the rest ∝ r exp(−A r²/2 + B r). */
  function drawRadii(components: Components, state: Latent, rng: Rng): void {
    const { radii } = state;
    const [first, second] = components.fields;
    whitenResiduals(components, state);
    for (let i = 0; i < count; i++) {
      const x = components.units[0][i];
      const y = components.units[1][i];
      const precision = first.precisionAt(i) * x * x + second.precisionAt(i) * y * y;
      const pull = x * first.pullAt(i, white[0]) + y * second.pullAt(i, white[1]);
      const radius = drawRadius(precision, precision * radii[i] - pull, rng);
      first.shift(i, (radius - radii[i]) * x, white[0]);
      second.shift(i, (radius - radii[i]) * y, white[1]);
      radii[i] = radius;
    }
  }

  /** Generalised least squares along each of V's axes, since the prior has no favoured one. */
  function drawCoefficients(components: Components, state: Latent, rng: Rng): void {
    const [first, second] = components.fields.map((field, l) => {
      for (let i = 0; i < count; i++) white[l][i] = state.radii[i] * components.units[l][i];
      field.whiten(white[l], white[l]);
      const precision = new Float64Array(size * size);
      const linear = new Float64Array(size);
      for (let a = 0; a < size; a++) {
        linear[a] = dot(field.whiten(columns[a], whiteColumns[a]), white[l]);
        for (let b = 0; b <= a; b++)
          precision[a * size + b] = dot(whiteColumns[a], whiteColumns[b]);
        precision[a * size + a] += 1 / priors.coefficientVariance;
      }
      return drawFromPrecision(cholesky(precision, size), size, linear, rng);
    });
    const { cos, sin } = components.covariance;
    for (let k = 0; k < size; k++) {
      state.coefficients[2 * k] = cos * first[k] - sin * second[k];
      state.coefficients[2 * k + 1] = sin * first[k] + cos * second[k];
    }
  }

  /** Multiplies radii and coefficients by t, where t² ~ Gamma(n + p/2, rate q/2) (Liu and Sabatti 2000). */
  function drawScale(components: Components, state: Latent, rng: Rng): void {
    const { radii, coefficients } = state;
    whitenResiduals(components, state);
    const prior = dot(coefficients, coefficients) / priors.coefficientVariance;
    const squares = dot(white[0], white[0]) + dot(white[1], white[1]) + prior;
    const scale = Math.sqrt((2 * rng.gamma(count + size)) / squares);
    for (let i = 0; i < count; i++) radii[i] *= scale;
    for (let k = 0; k < 2 * size; k++) coefficients[k] *= scale;
  }

  return { drawRadii, drawCoefficients, drawScale };
}
