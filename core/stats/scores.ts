// The continuous ranked probability score of a forecast given as draws: E d(X, y) − ½ E d(X, X′).
import { TURN, resultant, wrap, wrapPositive } from "../circular/angles.ts";

/** With d the absolute difference. */
export function crps(draws: Float64Array, observed: number): number {
  const sorted = draws.toSorted();
  const count = sorted.length;
  let sum = 0;
  for (let k = 0; k < count; k++)
    sum += Math.abs(sorted[k] - observed) - ((2 * k + 1 - count) / count) * sorted[k];
  return sum / count;
}

/** With d = 1 − cos, which makes it ½ |z − e^(iy)|². A uniform forecast scores 0.5. */
export function cosineCrps(draws: Float64Array, observed: number): number {
  const { direction, length } = resultant(draws);
  return 0.5 * (1 + length * length) - length * Math.cos(direction - observed);
}

/** With d the arc length in radians. A uniform forecast scores π/4. */
export function arcCrps(draws: Float64Array, observed: number): number {
  const sorted = draws.map(wrapPositive).sort();
  const count = sorted.length;
  const before = new Float64Array(count + 1);
  for (let k = 0; k < count; k++) before[k + 1] = before[k] + sorted[k];
  let toObserved = 0;
  let between = 0;
  // Earlier draws from `near` on are within half a turn; the rest are closer the other way round.
  for (let k = 0, near = 0; k < count; k++) {
    toObserved += Math.abs(wrap(sorted[k] - observed));
    while (sorted[k] - sorted[near] > Math.PI) near++;
    between +=
      (k - near) * sorted[k] -
      (before[k] - before[near]) +
      near * (TURN - sorted[k]) +
      before[near];
  }
  return toObserved / count - between / count ** 2;
}
