import { normalCdf, normalQuantile } from "../stats/special.ts";
import type { Rng } from "./rng.ts";

/** Beyond this many standard deviations the distribution function has no digits left to invert. */
const FAR_TAIL = 30;

/** N(mean, sd²) restricted to (lower, upper). */
export function drawTruncatedNormal(
  mean: number,
  sd: number,
  lower: number,
  upper: number,
  rng: Rng,
): number {
  const a = (lower - mean) / sd;
  const b = (upper - mean) / sd;
  // Work in the left tail, where probabilities keep their precision.
  return a > 0 ? mean - sd * drawBetween(-b, -a, rng) : mean + sd * drawBetween(a, b, rng);
}

function drawBetween(a: number, b: number, rng: Rng): number {
  if (b < -FAR_TAIL) {
    // Rejection from a truncated exponential (Robert 1995).
    for (;;) {
      const step = Math.log1p(rng.uniform() * Math.expm1(b * (b - a))) / b;
      if (2 * rng.exponential() > step * step) return b - step;
    }
  }
  const below = normalCdf(a);
  const x = normalQuantile(below + rng.uniform() * (normalCdf(b) - below));
  return Math.min(b, Math.max(a, x));
}
