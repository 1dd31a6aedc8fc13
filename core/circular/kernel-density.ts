// A von Mises kernel on each angle.
import { multiplier } from "../linalg/product.ts";
import { logIntegral } from "../stats/quadrature.ts";
import { logSumExp } from "../stats/special.ts";
import { TURN } from "./angles.ts";
import {
  fourierCoefficients,
  fourierTerms,
  logBesselI0,
  resultantLengthAt,
  resultantSlopeAt,
  scaledBesselI,
} from "./bessel.ts";

/** The density for each radian, at evenly spaced directions from zero. */
export function kernelDensity(angles: Float64Array, kappa: number, points: number): number[] {
  const cosines = angles.map(Math.cos);
  const sines = angles.map(Math.sin);
  const constant = TURN * angles.length * scaledBesselI(0, kappa);
  return Array.from({ length: points }, (_, point) => {
    const cos = Math.cos((TURN * point) / points);
    const sin = Math.sin((TURN * point) / points);
    let sum = 0;
    for (let k = 0; k < angles.length; k++)
      sum += Math.exp(kappa * (cos * cosines[k] + sin * sines[k] - 1));
    return sum / constant;
  });
}

/** The log of Jeffreys' prior for κ, √(κ A A′), not normalised. It is improper unless cut off. */
export function logJeffreys(kappa: number): number {
  return 0.5 * Math.log(kappa * resultantLengthAt(kappa) * resultantSlopeAt(kappa));
}

/** Where Jeffreys' prior on a kernel's concentration is cut off (Mulder 2019). */
export const KERNEL_LIMIT = 40;

/**
 * The evidence for a kernel density against uniformity: the leave-one-out likelihood, integrated over
 * the kernel's concentration. Also the concentration at which the integrand peaks, as a bandwidth.
 */
export function kernelEvidence(angles: Float64Array): { logBayesFactor: number; kappa: number } {
  const count = angles.length;
  const terms = fourierTerms(KERNEL_LIMIT);
  // Σ_k exp(κ cos(θ_j − θ_k)) / I₀ = n + 2 Σ_p A_p(κ) Σ_k cos p(θ_j − θ_k), which is O(n) for each κ.
  const harmonics = new Float64Array(count * terms);
  for (let p = 1; p <= terms; p++) {
    const cosines = angles.map((angle) => Math.cos(p * angle));
    const sines = angles.map((angle) => Math.sin(p * angle));
    const [cos, sin] = [cosines, sines].map((values) => values.reduce((a, b) => a + b));
    for (let j = 0; j < count; j++)
      harmonics[j * terms + p - 1] = 2 * (cosines[j] * cos + sines[j] * sin);
  }
  const weigh = multiplier(harmonics, count, terms);
  const logLikelihood = (kappa: number): number => {
    const own = 1 / scaledBesselI(0, kappa);
    const sums = weigh(fourierCoefficients(kappa, terms), 1);
    let total = -count * Math.log(count - 1);
    for (let j = 0; j < count; j++) {
      const others = count + sums[j] - own;
      // For an isolated angle the series cancels to rounding error, so sum directly.
      total +=
        others > 1e-7 * count
          ? Math.log(others)
          : logSumExp(
              angles.map((angle, k) => (k === j ? -Infinity : kappa * Math.cos(angle - angles[j]))),
            ) - logBesselI0(kappa);
    }
    return total;
  };
  const { value, peak } = logIntegral(
    (kappa) => logJeffreys(kappa) + logLikelihood(kappa),
    0,
    KERNEL_LIMIT,
  );
  return { logBayesFactor: value - logIntegral(logJeffreys, 0, KERNEL_LIMIT).value, kappa: peak };
}
