import { type Interval, quantile } from "../stats/summary.ts";

export const TURN = 2 * Math.PI;

/** To (−π, π]. */
export function wrap(radians: number): number {
  return radians - TURN * Math.ceil(radians / TURN - 0.5);
}

/** To [0, 2π). */
export function wrapPositive(radians: number): number {
  const wrapped = radians - TURN * Math.floor(radians / TURN);
  return wrapped >= TURN || wrapped < 0 ? 0 : wrapped;
}

export interface Resultant {
  /** In [0, 2π). It means nothing when the length is zero. */
  direction: number;
  /** The mean resultant length, from 0 to 1. */
  length: number;
}

export function resultant(radians: ArrayLike<number>): Resultant {
  let cos = 0;
  let sin = 0;
  for (let i = 0; i < radians.length; i++) {
    cos += Math.cos(radians[i]);
    sin += Math.sin(radians[i]);
  }
  const length = Math.min(1, Math.hypot(cos, sin) / radians.length);
  return { direction: wrapPositive(Math.atan2(sin, cos)), length };
}

export function circularSd(resultantLength: number): number {
  return Math.sqrt(-2 * Math.log(resultantLength)) || 0;
}

/**
 * Mean direction, circular sd and central 95 % arc, which runs from `lower` up to `upper` and may
 * pass zero. Overwrites the draws with their differences from the mean direction, reordered.
 */
export function summariseAnglesInPlace(draws: Float64Array): Interval {
  const { direction, length } = resultant(draws);
  for (let i = 0; i < draws.length; i++) draws[i] = wrap(draws[i] - direction);
  return {
    mean: direction,
    sd: circularSd(length),
    lower: wrapPositive(direction + quantile(draws, 0.025)),
    upper: wrapPositive(direction + quantile(draws, 0.975)),
  };
}

export function summariseAngles(draws: ArrayLike<number>): Interval {
  return summariseAnglesInPlace(Float64Array.from(draws));
}
