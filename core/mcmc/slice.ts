import { NumericalError } from "../errors.ts";
import type { Rng } from "../random/rng.ts";

const MOST_STEPS = 32;

/** One slice update by stepping out and shrinking (Neal 2003). `width` is about two sd. */
export function sliceStep(
  current: number,
  logDensity: (x: number) => number,
  width: number,
  rng: Rng,
): number {
  const level = logDensity(current) - rng.exponential();
  if (!Number.isFinite(level)) {
    throw new NumericalError(
      `A slice step started at ${current}, where the density is not finite.`,
    );
  }
  let left = current - width * rng.uniform();
  let right = left + width;
  let leftSteps = rng.integer(MOST_STEPS);
  let rightSteps = MOST_STEPS - 1 - leftSteps;
  while (leftSteps-- > 0 && logDensity(left) > level) left -= width;
  while (rightSteps-- > 0 && logDensity(right) > level) right += width;
  for (;;) {
    const candidate = left + rng.uniform() * (right - left);
    if (candidate === current || logDensity(candidate) > level) return candidate;
    if (candidate < current) left = candidate;
    else right = candidate;
  }
}
