// Kriges the unwrapped residuals, adds the mean, and wraps.
import { wrapPositive } from "../../../core/circular/angles.ts";
import type { Targets } from "../../../core/plugin/data.ts";
import type { Predictor } from "../../../core/plugin/model.ts";
import { targetColumns } from "../field/records.ts";
import { krigerFor } from "../field/targets.ts";
import { covarianceAt, perRecord } from "./covariance.ts";
import { fillMeans, fillResiduals } from "./mean.ts";
import { unpack } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

export function predictor(model: Prepared, targets: Targets): Predictor {
  const { records, priors, frame } = model;
  const cells = targets.times.length * targets.count;
  const { classes, covariates } = targetColumns(records, targets.columns, cells);
  const kriger = krigerFor(records, priors.correlation, targets);
  const residuals = new Float64Array(records.count);
  const [means, smooth, normals] = [0, 1, 2].map(() => new Float64Array(cells));

  return (draw, { local }, { value, observation }) => {
    const unknowns = unpack(model, draw.latent);
    const covariance = covarianceAt(priors, unknowns.position, unknowns.variance);
    const { correlation, sds, nuggets } = covariance;
    fillResiduals(model, unknowns, residuals);
    kriger(correlation)(...perRecord(model, covariance), residuals, local.normals(normals), smooth);
    fillMeans(unknowns.coefficients, classes, covariates, means);
    for (let j = 0; j < cells; j++) {
      const group = Number.isNaN(classes[j]) ? 0 : classes[j];
      const angle = frame + means[j] + sds[group] * smooth[j];
      value[j] = wrapPositive(angle);
      observation[j] = wrapPositive(angle + Math.sqrt(nuggets[group]) * local.normal());
    }
  };
}
