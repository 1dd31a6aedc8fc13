import { resultant } from "../../../core/circular/angles.ts";
import { directionInWords } from "../../../core/circular/convention.ts";
import { binCounts, binsFor, roundingOf } from "../../../core/circular/sample.ts";
import { projectedNormalLogDensity } from "../../../core/circular/projected-normal.ts";
import type { Posterior } from "../../../core/plugin/model.ts";
import type { Findings, Rose } from "../../../core/plugin/outputs.ts";
import { median } from "../../../core/stats/summary.ts";
import { counted, rounded } from "../../../core/wording.ts";
import { fieldFindings } from "../field/findings.ts";
import { type Covariance, covarianceAt } from "./covariance.ts";
import { unpack } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

const DRAWS_SHOWN = 200;
const DENSITY_POINTS = 180;
/** Below this resultant length, the records have no direction worth naming. */
const SCATTERED = 0.3;
const COARSE_STEPS = 16;

interface Shown {
  covariance: Covariance;
  coefficients: Float64Array;
}

export function findings(model: Prepared, posterior: Posterior): Findings {
  const { records } = model;
  const stride = Math.ceil(posterior.count / DRAWS_SHOWN);
  const shown: Shown[] = [];
  let index = 0;
  for (const { latent } of posterior.draws()) {
    if (index++ % stride !== 0) continue;
    const { position, coefficients } = unpack(model, latent);
    shown.push({ covariance: covarianceAt(model, position), coefficients });
  }
  const correlations = shown.map(({ covariance }) => covariance.correlation);
  const field = fieldFindings(records, correlations);
  const steps = roundingOf(records.angles);
  if (steps !== undefined && steps <= COARSE_STEPS) {
    field.warnings.push(
      `The directions are rounded to ${steps} points, and the model takes them as exact, so wedges may be too narrow where neighbours agree. Use unrounded directions if you have them.`,
    );
  }
  return {
    headline: [headline(model, posterior), field.headline].filter(Boolean).join(" "),
    statistics: field.statistics,
    warnings: field.warnings,
    outputs: [
      {
        type: "rose",
        title: "Directions, recorded and expected",
        note: "The curve is for a place and time far from every record, with covariates at their means. It is wider than the bars when the records cover only part of one broad pattern.",
        roses: records.classNames.map((_, group) => rose(model, shown, group)),
      },
      ...field.outputs,
    ],
  };
}

function headline({ records, priors, convention }: Prepared, posterior: Posterior): string {
  const { direction, length } = resultant(records.angles);
  const subject = `The ${counted(records.count, "direction")}`;
  const sentences = [
    length < SCATTERED
      ? `${subject} have no single prevailing one.`
      : `${subject} centre on ${directionInWords(direction, convention)}.`,
  ];
  const free = priors.correlation.free.map(({ name }) => name);
  const typical = (name: string): string => rounded(median(posterior.parameter(name)), 2);
  if (free.includes("rangeKm") || free.includes("decayPerKm"))
    sentences.push(`Places are related up to about ${typical("rangeKm")} km apart.`);
  if (free.includes("halfLife") || free.includes("timeDecay"))
    sentences.push(
      `A pattern half fades in about ${typical("halfLife")} steps of ${records.step}.`,
    );
  return sentences.join(" ");
}

function rose({ records, terms, frame }: Prepared, shown: Shown[], group: number): Rose {
  const density = Array.from({ length: DENSITY_POINTS }, () => 0);
  for (const { covariance, coefficients } of shown) {
    const [along, between, across] = covariance.matrix;
    const nugget = covariance.nuggets[group];
    const total = [along + nugget, between, between, across + nugget];
    const mean = coefficients.subarray(2 * terms * group);
    for (let k = 0; k < DENSITY_POINTS; k++) {
      const angle = (2 * Math.PI * k) / DENSITY_POINTS - frame;
      density[k] += Math.exp(projectedNormalLogDensity(angle, mean, total)) / shown.length;
    }
  }
  const own = records.angles.filter((_, i) => records.classes[i] === group);
  return {
    name: records.classNames[group] || "all records",
    counts: binCounts(own, binsFor(records.angles)),
    curves: [{ name: "expected", density }],
  };
}
