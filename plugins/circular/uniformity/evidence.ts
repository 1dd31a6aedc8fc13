// Bayes factors for a von Mises distribution against uniformity (Mulder 2019).
import { logBesselI0 } from "../../../core/circular/bessel.ts";
import { logJeffreys } from "../../../core/circular/kernel-density.ts";
import { logIntegral } from "../../../core/stats/quadrature.ts";

export const PRIORS = {
  conjugate: "Conjugate, 1 / I₀(κ)",
  "two-angles": "Conjugate from two angles, I₀(√2 κ) / I₀(κ)²",
  jeffreys: "Jeffreys, cut off",
} as const;

export type Prior = keyof typeof PRIORS;

const SHAPES: Record<Prior, (kappa: number) => number> = {
  conjugate: (kappa) => -logBesselI0(kappa),
  "two-angles": (kappa) => logBesselI0(Math.SQRT2 * kappa) - 2 * logBesselI0(kappa),
  jeffreys: logJeffreys,
};

/** The log of ∫ p(κ) I₀(Rκ) / I₀(κ)ⁿ dκ, with p normalised. It needs only n and R = n × length. */
export function logBayesFactor(
  prior: Prior,
  jeffreysLimit: number,
  count: number,
  length: number,
): number {
  const shape = SHAPES[prior];
  // Even with all angles alike, a conjugate prior's tail of e^(−0.58κ) wins past about κ = n.
  const limit = (size: number): number => (prior === "jeffreys" ? jeffreysLimit : 100 + 3 * size);
  const integrand = (kappa: number): number =>
    shape(kappa) + logBesselI0(count * length * kappa) - count * logBesselI0(kappa);
  return logIntegral(integrand, 0, limit(count)).value - logIntegral(shape, 0, limit(0)).value;
}
