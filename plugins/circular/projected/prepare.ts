import type { AngleConvention } from "../../../core/circular/convention.ts";
import type { Dataset } from "../../../core/plugin/data.ts";
import type { Sampling } from "../../../core/plugin/model.ts";
import { centreOf, checkRecords } from "../field/checks.ts";
import { type CorrelationPrior, correlationPrior } from "../field/correlation.ts";
import { type Records, recordsOf } from "../field/records.ts";
import type { Settings } from "./options.ts";

export interface Prepared {
  records: Records;
  convention: AngleConvention;
  /** The first axis of every vector points this way, so that it turns with the data. */
  frame: number;
  /** Each record's direction in that frame. */
  cos: Float64Array;
  sin: Float64Array;
  /** The terms of each class: its mean, then a slope for each covariate. */
  terms: number;
  /** records × terms. Coefficients are classes × terms × 2. */
  design: Float64Array;
  coefficientCount: number;
  /** Whether the sampler learns a drift (see covariance-moves.ts). */
  drifts: boolean;
  priors: Pick<Settings, "nuggetPrior" | "variancePrior" | "coefficientVariance"> & {
    correlation: CorrelationPrior;
    /** One for each class, or none. */
    nuggets: number;
  };
}

/** With fewer records the posterior is too broad for a linear drift to help. */
const FEWEST_TO_DRIFT = 250;

export function prepare(data: Dataset, settings: Settings): Prepared {
  const records = recordsOf(data, settings);
  checkRecords(data, records, settings);
  const { angles, covariates, classNames } = records;
  const frame = centreOf(angles);
  const terms = 1 + covariates.length;
  const { nuggetPrior, variancePrior, coefficientVariance } = settings;
  return {
    records,
    convention: data.angles!,
    frame,
    cos: angles.map((angle) => Math.cos(angle - frame)),
    sin: angles.map((angle) => Math.sin(angle - frame)),
    terms,
    design: Float64Array.from({ length: records.count * terms }, (_, at) =>
      at % terms === 0 ? 1 : covariates[(at % terms) - 1].values[Math.floor(at / terms)],
    ),
    coefficientCount: 2 * terms * classNames.length,
    drifts: records.count >= FEWEST_TO_DRIFT,
    priors: {
      correlation: correlationPrior(records, settings),
      nuggets: settings.nugget ? classNames.length : 0,
      nuggetPrior,
      variancePrior,
      coefficientVariance,
    },
  };
}

export function sampling({ priors }: Prepared): Sampling {
  const free = priors.correlation.free.length + priors.nuggets;
  // With time or classes there are more covariance parameters, and their tails are slow to visit.
  return {
    chains: 2,
    draws: 1000,
    ...(free <= 3 ? { warmup: 600, thin: 2 } : { warmup: 1200, thin: 6 }),
  };
}
