// Summaries of a sample of angles in radians, beyond its resultant.
import { TURN, resultant, wrap, wrapPositive } from "./angles.ts";

/** For each of some sorted angles in [0, 2π), the sum of its arc distances to all of them. */
export function arcDistanceSums(sorted: Float64Array): Float64Array {
  const count = sorted.length;
  const sums = new Float64Array(count);
  let total = 0;
  for (let k = 0; k < count; k++) total += sorted[k];
  // Counting on round the circle from angle k, those before `far` are within half a turn ahead.
  for (let k = 0, far = 0, near = 0; k < count; k++) {
    const angle = sorted[k];
    for (; far < k + count; far++) {
      const next = far < count ? sorted[far] : sorted[far - count] + TURN;
      if (next > angle + Math.PI) break;
      near += next;
    }
    sums[k] = near - (far - k) * angle + (k + count - far) * (angle + TURN) - (total - near);
    near -= angle;
    total += TURN;
  }
  return sums;
}

/** The direction with the least mean arc distance to the sample; NaN where that is not unique. */
export function circularMedian(angles: Float64Array): number {
  const sorted = angles.map(wrapPositive).sort();
  const sums = arcDistanceSums(sorted);
  const least = sums.reduce((a, b) => Math.min(a, b));
  const tied = [...new Set(sorted.filter((_, k) => sums[k] <= least + 1e-10 * sorted.length))];
  // With an even count, the whole arc between two neighbours ties, and its middle is the median.
  const { direction, length } = resultant(tied);
  const atMiddle = sorted.reduce((sum, angle) => sum + Math.abs(wrap(angle - direction)), 0);
  return length > 1e-9 && atMiddle <= least + 1e-9 * sorted.length ? direction : NaN;
}

/** Compass points, hours, tens and fives of degrees, whole degrees, minutes of the day. */
const USUAL_STEPS = [8, 12, 16, 24, 32, 36, 48, 72, 96, 144, 180, 288, 360, 720, 1440];

/** If the angles were rounded, into how many equal steps of the circle. */
export function roundingOf(angles: Float64Array): number | undefined {
  return USUAL_STEPS.find((steps) =>
    angles.every((angle) => Math.abs(wrap(steps * (angle - angles[0]))) < 2e-3),
  );
}

/** Bins that suit the sample's size, and that do not cut across its rounding. */
export function binsFor(angles: Float64Array): number {
  const steps = roundingOf(angles);
  if (steps !== undefined && steps <= 36) return steps;
  return angles.length < 50 ? 12 : 24;
}

/** The first bin is centred on zero. An angle on an edge counts half to each side. */
export function binCounts(angles: ArrayLike<number>, bins: number): number[] {
  const counts = Array.from({ length: bins }, () => 0);
  for (let k = 0; k < angles.length; k++) {
    const place = (wrapPositive(angles[k]) / TURN) * bins;
    counts[Math.round(place - 1e-9) % bins] += 0.5;
    counts[Math.round(place + 1e-9) % bins] += 0.5;
  }
  return counts;
}
