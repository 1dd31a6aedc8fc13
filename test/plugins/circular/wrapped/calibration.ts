// Simulation-based calibration of each form. The frame and the priors stay those of the template,
// since a prior that followed the simulated data would not be the one they were drawn from.
import { TURN, wrap, wrapPositive } from "../../../../core/circular/angles.ts";
import { mean } from "../../../../core/stats/summary.ts";
import { covarianceAt } from "../../../../plugins/circular/wrapped/covariance.ts";
import { wrapped } from "../../../../plugins/circular/wrapped/index.ts";
import { fillResiduals, recordMeans } from "../../../../plugins/circular/wrapped/mean.ts";
import { reported, unpack } from "../../../../plugins/circular/wrapped/parameters.ts";
import { observe } from "../../../../plugins/circular/wrapped/prepare.ts";
import { drawTruth } from "../../../../plugins/circular/wrapped/simulate.ts";
import { calibrate } from "../../../support/calibration.ts";
import { prepare, sample } from "../../../support/model.ts";
import { denseCovariance, logNormalDensity, northerly, scattered } from "./cases.ts";

/** With these variances, many data sets span more than a turn. */
export const FORMS = {
  "space, wrapping": [{ sites: 12 }, { variancePrior: [6, 12] }],
  "space, no nugget": [{ sites: 10 }, { variancePrior: [6, 15], nugget: false }],
  "space and time": [{ sites: 4, times: 3 }, { variancePrior: [5, 5] }],
  classes: [
    { sites: 12, classes: 2 },
    { variancePrior: [5, 3], nuggetPrior: [3, 0.3] },
  ],
  regression: [
    { sites: 14, classes: 2, covariate: true },
    { variancePrior: [5, 1], nuggetPrior: [3, 0.1], coefficientVariance: 0.5 },
  ],
};

export function calibrateForm(form, replicates, thin = 4) {
  const [design, options] = FORMS[form];
  const data = scattered({ ...design, angle: northerly });
  const template = prepare(wrapped, data, { correlation: "power", ...options });
  const { frame, priors } = template;
  const { count, cells } = template.records;
  const parameters = wrapped.parameters(template);
  const values = reported(template);
  let wound = 0;
  const result = calibrate(replicates, (rng, index) => {
    const truth = drawTruth(template, rng);
    const means = recordMeans(template, truth.coefficients, new Float64Array(count));
    const angles = means.map((m, i) => wrapPositive(frame + m + truth.residuals[i]));
    const records = { ...template.records, angles };
    const model = { ...template, records, ...observe(records, frame, priors.correlation) };
    if (Math.max(...truth.residuals) - Math.min(...truth.residuals) > TURN / 2) wound++;
    const sampling = { chains: 1, warmup: 60, draws: 30, thin, seed: index };
    const draws = sample(wrapped, model, sampling)
      .draws()
      .map(({ latent }) => unpack(model, latent))
      .map((each) => ({ ...each, residuals: fillResiduals(model, each, new Float64Array(count)) }));
    const features = (each) => {
      const covariance = covarianceAt(priors, each.position, each.variance);
      const own = values(each);
      return {
        // Directions are ranked as seen from a record, which a uniform draw would not pass.
        ...Object.fromEntries(
          parameters.map(({ name, angle }, k) => [
            name,
            angle === "direction" ? wrap(own[k] - angles[0]) : own[k],
          ]),
        ),
        logLikelihood: logNormalDensity(denseCovariance(data, covariance, cells), each.residuals),
        meanSquare: mean(each.residuals.map((x) => x * x)),
      };
    };
    const drawn = draws.map(features);
    return Object.fromEntries(
      Object.entries(features(truth)).map(([name, value]) => [
        name,
        { truth: value, draws: drawn.map((each) => each[name]) },
      ]),
    );
  });
  return { ...result, woundShare: wound / replicates };
}
