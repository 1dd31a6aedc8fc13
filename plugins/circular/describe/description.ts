import { TURN, circularSd, resultant, wrap } from "../../../core/circular/angles.ts";
import {
  concentrationAt,
  fourierTerms,
  logBesselI0,
  resultantLengthAt,
  scaledBesselI,
} from "../../../core/circular/bessel.ts";
import { kernelEvidence } from "../../../core/circular/kernel-density.ts";
import { circularMedian, roundingOf } from "../../../core/circular/sample.ts";
import { watsonRaw } from "../../../core/circular/uniformity.ts";
import { drawVonMises, vonMisesCdf } from "../../../core/circular/von-mises.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { LOG_TWO_PI } from "../../../core/stats/special.ts";
import { mean } from "../../../core/stats/summary.ts";

/** Angles are in radians. What is undefined for a sample is NaN. */
export interface Description {
  count: number;
  direction: number;
  /** Half of the 95 % confidence arc for the mean direction. */
  margin: number;
  length: number;
  sd: number;
  median: number;
  kappa: number;
  logLikelihood: number;
}

/** Below this, a resultant is rounding error. */
const ZERO_LENGTH = 1e-9;
/** Student's 97.5 % points for 1 to 4 degrees of freedom; after that, a series in their inverse. */
const STUDENT = [12.706, 4.303, 3.182, 2.776];

export function describe(angles: Float64Array): Description {
  const count = angles.length;
  const found = resultant(angles);
  const length = found.length < ZERO_LENGTH ? 0 : found.length;
  const direction = length > 0 ? found.direction : NaN;
  const kappa = concentrationAt(length);
  // The sine of the error in the mean direction is about normal, whatever the distribution
  // (Fisher and Lewis 1983). The n − 1 and Student's t hold the level in small samples.
  const degrees = count - 1;
  const student =
    STUDENT[degrees - 1] ??
    1.959964 + 2.3723 / degrees + 2.8225 / degrees ** 2 + 2.556 / degrees ** 3;
  const standardError =
    Math.sqrt(mean(angles.map((angle) => Math.sin(angle - direction) ** 2)) / degrees) / length;
  return {
    count,
    direction,
    margin: Math.asin(student * standardError),
    length,
    sd: circularSd(length),
    median: circularMedian(angles),
    kappa,
    logLikelihood: count * (kappa * length - logBesselI0(kappa) - LOG_TWO_PI),
  };
}

/**
 * The kernel's concentration: the leave-one-out choice, which finds several modes; or, if it is
 * sharper, Taylor's (2008) rule for a von Mises, which keeps up with a very tight sample.
 */
export function bandwidthFor(angles: Float64Array, { count, kappa }: Description): number {
  if (kappa === Infinity) return NaN;
  const secondMoment = 1 - resultantLengthAt(2 * kappa) / kappa || 0;
  const ratio = (secondMoment * scaledBesselI(0, 2 * kappa)) / scaledBesselI(0, kappa) ** 2;
  const taylor = Math.max(0, (3 * count * kappa * kappa * ratio) / (4 * Math.sqrt(Math.PI))) ** 0.4;
  return Math.max(taylor, kernelEvidence(angles).kappa);
}

/** Past this concentration a von Mises is a normal, and its Fourier series is very long. */
const MOST_KAPPA_TO_TEST = 1e5;
const BOOTSTRAP_WORK = 2e8;

function misfit(angles: Float64Array): number {
  const { direction, length } = resultant(angles);
  const cdf = vonMisesCdf(direction, Math.min(concentrationAt(length), 10 * MOST_KAPPA_TO_TEST));
  return watsonRaw(angles.map((angle) => TURN * cdf(angle)).sort());
}

/** Watson's U² against the fitted von Mises, with a p-value from samples of it, rounded like the data. */
export function testVonMises(
  angles: Float64Array,
  { count, direction, kappa }: Description,
  rng: Rng,
): { statistic: number; p: number } {
  if (count < 5 || Number.isNaN(direction) || kappa > MOST_KAPPA_TO_TEST)
    return { statistic: NaN, p: NaN };
  const statistic = misfit(angles);
  const step = TURN / (roundingOf(angles) ?? Infinity);
  const round = (angle: number): number =>
    step > 0 ? angles[0] + step * Math.round(wrap(angle - angles[0]) / step) : angle;
  const samples = Math.max(
    99,
    Math.min(999, Math.floor(BOOTSTRAP_WORK / (count * (100 + fourierTerms(kappa))))),
  );
  // Deviations take their sign from the data's skew, so that a mirrored sample gets the same p.
  const side = Math.sign(mean(angles.map((angle) => Math.sin(2 * (angle - direction))))) || 1;
  let worse = 0;
  for (let k = 0; k < samples; k++) {
    if (
      misfit(angles.map(() => round(direction + side * drawVonMises(0, kappa, rng)))) >= statistic
    )
      worse++;
  }
  return { statistic, p: (1 + worse) / (1 + samples) };
}
