// Σᵢⱼ = σ_g(i) σ_g(j) Cᵢⱼ + φ²_g(i) δᵢⱼ. A position fixes Σ up to a factor, the first class's σ². It
// holds the correlation's coordinates, each later class's log σ² over the first's, and each log φ²/σ².
import type { Rng } from "../../../core/random/rng.ts";
import type { SpaceTimeCorrelation } from "../../../core/spatial/space-time.ts";
import { correlationAt, drawCorrelationPrior, logCorrelationPrior } from "../field/correlation.ts";
import type { Prepared, Priors } from "./prepare.ts";

/** Of φ²/σ²: noise from a two-hundredth of the field's sd to about its equal, at 95 %. */
const NOISE_MEDIAN = 0.005;
const NOISE_LOG_SD = 2.75;

export interface Covariance {
  correlation: SpaceTimeCorrelation;
  /** σ and φ² of each class. */
  sds: Float64Array;
  nuggets: Float64Array;
}

export function positionSize({ correlation, variances, nugget }: Priors): number {
  return correlation.free.length + variances.length * (nugget ? 2 : 1) - 1;
}

export function covarianceAt(priors: Priors, position: Float64Array, variance = 1): Covariance {
  const { correlation, variances, nugget } = priors;
  const own = position.subarray(correlation.free.length);
  const sds = Float64Array.from(variances, ([, scale], group) =>
    Math.sqrt(variance * (group > 0 ? (scale / variances[0][1]) * Math.exp(own[group - 1]) : 1)),
  );
  const nuggets = sds.map((sd, group) =>
    nugget ? sd * sd * NOISE_MEDIAN * Math.exp(own[sds.length - 1 + group]) : 0,
  );
  return { correlation: correlationAt(correlation, position), sds, nuggets };
}

/** A density in the position and log σ², as exp(logWeight) · (σ²)^(−shape) · exp(−rate / σ²). */
export interface ScaleLaw {
  logWeight: number;
  shape: number;
  rate: number;
}

/** Every inverse gamma prior is conjugate for the common factor. `unit` is the covariance at σ² = 1. */
export function priorAt(priors: Priors, position: Float64Array, unit: Covariance): ScaleLaw {
  const law = { logWeight: logCorrelationPrior(priors.correlation, position), shape: 0, rate: 0 };
  const add = ([shape, scale]: readonly number[], multiple: number): void => {
    law.logWeight -= shape * Math.log(multiple);
    law.shape += shape;
    law.rate += scale / multiple;
  };
  for (const [group, sd] of unit.sds.entries()) {
    add(priors.variances[group], sd * sd);
    if (priors.nuggetPrior) add(priors.nuggetPrior, unit.nuggets[group]);
    else if (priors.nugget)
      law.logWeight -= 0.5 * (position.at(group - unit.sds.length)! / NOISE_LOG_SD) ** 2;
  }
  return law;
}

export function drawCovariancePrior(priors: Priors, rng: Rng) {
  const { variances, nugget, nuggetPrior } = priors;
  const drawn = variances.map(([shape, scale]) => rng.inverseGamma(shape, scale));
  const logs = drawn.map((variance, group) => Math.log(variance / variances[group][1]));
  const noises = (nugget ? drawn : []).map((variance) =>
    nuggetPrior
      ? Math.log(rng.inverseGamma(nuggetPrior[0], nuggetPrior[1]) / variance / NOISE_MEDIAN)
      : NOISE_LOG_SD * rng.normal(),
  );
  const ratios = logs.slice(1).map((log) => log - logs[0]);
  const correlation = drawCorrelationPrior(priors.correlation, rng);
  return { position: Float64Array.of(...correlation, ...ratios, ...noises), variance: drawn[0] };
}

/** Each record's σ and φ², as `Field.factor` and kriging take them. */
export function perRecord({ records }: Prepared, { sds, nuggets }: Covariance) {
  const spread = (values: Float64Array): number | Float64Array => {
    if (values.length === 1) return values[0];
    const out = new Float64Array(records.count);
    for (let i = 0; i < out.length; i++) out[i] = values[records.classes[i]];
    return out;
  };
  return [spread(sds), spread(nuggets)] as const;
}
