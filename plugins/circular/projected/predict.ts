// Kriges the vector field along each of V's axes, adds the mean, and takes the direction.
import { wrapPositive } from "../../../core/circular/angles.ts";
import type { Targets } from "../../../core/plugin/data.ts";
import type { Predictor } from "../../../core/plugin/model.ts";
import { targetColumns } from "../field/records.ts";
import { krigerFor } from "../field/targets.ts";
import { covarianceAt, fillMeans, fillUnits, perAxis, recordNuggets } from "./covariance.ts";
import { unpack } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

export function predictor(model: Prepared, targets: Targets): Predictor {
  const { records, terms, frame } = model;
  const cells = targets.times.length * targets.count;
  const { classes, covariates } = targetColumns(records, targets.columns, cells);
  const kriger = krigerFor(records, model.priors.correlation, targets);
  const [units, residuals] = [perAxis(model), perAxis(model)];
  const nuggets = new Float64Array(records.count);
  const [first, second, normals] = [0, 1, 2].map(() => new Float64Array(cells));

  return (draw, { local }, { value, observation }) => {
    const { position, coefficients, radii } = unpack(model, draw.latent);
    const covariance = covarianceAt(model, position);
    const { cos, sin, scales } = covariance;
    const krige = kriger(covariance.correlation);
    fillUnits(model, covariance, units);
    fillMeans(model, covariance, coefficients, residuals);
    recordNuggets(model, covariance, nuggets);
    [first, second].forEach((out, l) => {
      const own = residuals[l];
      for (let i = 0; i < records.count; i++) own[i] = radii[i] * units[l][i] - own[i];
      krige(scales[l], nuggets, own, local.normals(normals), out);
    });
    for (let j = 0; j < cells; j++) {
      if (Number.isNaN(classes[j])) {
        value[j] = observation[j] = NaN;
        continue;
      }
      let x = cos * scales[0] * first[j] - sin * scales[1] * second[j];
      let y = sin * scales[0] * first[j] + cos * scales[1] * second[j];
      for (let k = 0, at = 2 * terms * classes[j]; k < terms; k++, at += 2) {
        const term = k === 0 ? 1 : covariates[k - 1][j];
        x += term * coefficients[at];
        y += term * coefficients[at + 1];
      }
      const noise = Math.sqrt(covariance.nuggets[classes[j]]);
      value[j] = wrapPositive(frame + Math.atan2(y, x));
      observation[j] = wrapPositive(
        frame + Math.atan2(y + noise * local.normal(), x + noise * local.normal()),
      );
    }
  };
}
