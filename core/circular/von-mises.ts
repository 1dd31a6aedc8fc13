// The density exp(κ cos(θ − μ)) / (2π I₀(κ)).
import { NumericalError } from "../errors.ts";
import type { Rng } from "../random/rng.ts";
import { LOG_TWO_PI } from "../stats/special.ts";
import { TURN, wrap, wrapPositive } from "./angles.ts";
import {
  concentrationAt,
  fourierCoefficients,
  logBesselI0,
  resultantLengthAt,
  resultantSlopeAt,
} from "./bessel.ts";

export function vonMisesLogDensity(angle: number, direction: number, kappa: number): number {
  return kappa * Math.cos(angle - direction) - logBesselI0(kappa) - LOG_TWO_PI;
}

/** The distribution function, counted from the point opposite the mean, by its Fourier series. */
export function vonMisesCdf(direction: number, kappa: number): (angle: number) => number {
  const weights = fourierCoefficients(kappa).map((coefficient, k) => coefficient / (k + 1));
  return (angle) => {
    const x = wrap(angle - direction);
    const twiceCosine = 2 * Math.cos(x);
    // Clenshaw's recurrence for Σ w_p sin(px).
    let sum = 0;
    for (let k = weights.length - 1, later = 0; k >= 0; k--) {
      const next = weights[k] + twiceCosine * sum - later;
      later = sum;
      sum = next;
    }
    return Math.min(1, Math.max(0, 0.5 + x / TURN + (sum * Math.sin(x)) / Math.PI));
  };
}

/** In [0, 2π), by rejection from a wrapped Cauchy (Best and Fisher 1979). */
export function drawVonMises(direction: number, kappa: number, rng: Rng): number {
  if (Number.isNaN(kappa)) return NaN;
  if (kappa < 1e-6) return wrapPositive(direction + TURN * rng.uniform());
  if (kappa > 1e6) return wrapPositive(direction + rng.normal() / Math.sqrt(kappa));
  const r = (1 + Math.sqrt(1 + 4 * kappa * kappa)) / (2 * kappa);
  for (;;) {
    const z = Math.cos(Math.PI * rng.uniform());
    const cosine = (1 + r * z) / (r + z);
    const c = kappa * (r - cosine);
    const u = rng.uniform();
    if (c * (2 - c) > u || Math.log(c / u) + 1 >= c) {
      return wrapPositive(
        direction + (rng.bits() < 0 ? -1 : 1) * Math.acos(Math.max(-1, Math.min(1, cosine))),
      );
    }
  }
}

/**
 * An exact draw from p(κ) ∝ exp(cosines · κ) / I₀(κ)^count, which is proper when cosines < count.
 * It is log-concave, so its tangents bound it: one either side of the mode, and the flat one on it.
 */
export function drawConcentration(count: number, cosines: number, rng: Rng): number {
  const mode = concentrationAt(cosines / count);
  if (!(count > 0 && mode < Infinity))
    throw new NumericalError("The angles agree exactly, so their concentration has no bound.");
  const top = cosines * mode - count * logBesselI0(mode);
  const logDensity = (kappa: number): number => cosines * kappa - count * logBesselI0(kappa) - top;
  const slopeAt = (kappa: number): number => cosines - count * resultantLengthAt(kappa);
  const reach = 1.4 / (Math.sqrt(count * resultantSlopeAt(mode)) + Math.max(0, -cosines));
  /** Where the tangent at κ meets the flat top. */
  const corner = (kappa: number): number => kappa - logDensity(kappa) / slopeAt(kappa);

  const rise = mode > reach ? slopeAt(mode - reach) : 0;
  const fall = -slopeAt(mode + reach);
  const left = rise > 0 ? corner(mode - reach) : 0;
  const right = corner(mode + reach);
  const leftMass = rise > 0 ? 1 / rise : 0;
  for (;;) {
    const place = rng.uniform() * (leftMass + right - left + 1 / fall) - leftMass;
    const isFlat = place >= 0 && place <= right - left;
    const drop = isFlat ? 0 : rng.exponential();
    const kappa = isFlat ? left + place : place < 0 ? left - drop / rise : right + drop / fall;
    if (kappa > 0 && logDensity(kappa) + drop > -rng.exponential()) return kappa;
  }
}
