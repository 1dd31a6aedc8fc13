// The continuous ranked probability score of a forecast given as draws: E d(X, y) − ½ E d(X, X′).
import { resultant, wrap, wrapPositive } from "../circular/angles.ts";
import { arcDistanceSums } from "../circular/sample.ts";
import { mean } from "./summary.ts";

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
  const between = mean(arcDistanceSums(draws.map(wrapPositive).sort())) / draws.length;
  return mean(draws.map((draw) => Math.abs(wrap(draw - observed)))) - between / 2;
}
