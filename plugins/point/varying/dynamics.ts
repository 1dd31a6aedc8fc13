// A coefficient in time: b(t) = ρ b(t − 1) + N(0, σδ²), from b(−1) ~ N(0, σ0²). Steps with no data
// are integrated out, so times need not be evenly spaced.
import type { Rng } from "../../../core/random/rng.ts";
import { median } from "../../../core/stats/summary.ts";

export interface Dynamics {
  /** ρ for each dynamic term: 1 for a random walk. */
  persistence: number[];
  stepVariance: number;
  startVariance: number;
  /** The length of the step that ρ and σδ² refer to, in the data's own steps. */
  usualGap: number;
}

/** The median, so that one pair of close readings does not change what the priors mean. */
export function usualGap(times: Float64Array): number {
  return times.length < 2 ? 1 : median(times.slice(1).map((time, t) => time - times[t]));
}

/** A time's place in its cycle. Cycles begin at whole steps, so 365.25 keeps to the calendar. */
export function phaseOf(time: number, cycleLength?: number): number {
  if (cycleLength === undefined) return time;
  const cycles = Math.ceil((Math.floor(time) + 0.5) / cycleLength) - 1;
  // Rounded, so that fractions of a step compare equal from cycle to cycle.
  return Math.round((time - Math.round(cycles * cycleLength)) * 1e6) / 1e6;
}

/** b(to) | b(from) ~ N(carry · b(from), variance). With no `from`, b(to)'s own distribution. */
export function transition(
  dynamics: Dynamics,
  term: number,
  from: number | undefined,
  to: number,
): { carry: number; variance: number } {
  const rho = dynamics.persistence[term];
  const steps = (to - (from ?? -dynamics.usualGap)) / dynamics.usualGap;
  const carry = steps === 1 ? rho : rho ** steps;
  const gathered =
    rho === 1 || steps === 1
      ? steps
      : Math.expm1(2 * steps * Math.log(rho)) / Math.expm1(2 * Math.log(rho));
  const variance = dynamics.stepVariance * gathered;
  if (from !== undefined) return { carry, variance };
  return { carry: 0, variance: variance + carry * carry * dynamics.startVariance };
}

/**
 * The coefficients at the `wanted` phases (wanted × terms), given those at the increasing `known`
 * ones. Others are drawn as one path: a bridge between known phases, a forecast after the last.
 */
export function pathAt(
  dynamics: Dynamics,
  known: number[],
  values: ArrayLike<number>,
  wanted: number[],
  rng: Rng,
): Float64Array {
  const terms = dynamics.persistence.length;
  const out = new Float64Array(wanted.length * terms);
  const order = [...wanted.keys()].sort((a, b) => wanted[a] - wanted[b]);
  for (let term = 0; term < terms; term++) {
    let next = 0;
    let last: number | undefined;
    let value = 0;
    for (const index of order) {
      const phase = wanted[index];
      for (; next < known.length && known[next] <= phase; next++) {
        last = known[next];
        value = values[next * terms + term];
      }
      if (last !== phase) {
        const before = transition(dynamics, term, last, phase);
        let precision = 1 / before.variance;
        let linear = before.carry * value * precision;
        if (next < known.length) {
          const after = transition(dynamics, term, phase, known[next]);
          precision += after.carry ** 2 / after.variance;
          linear += (after.carry * values[next * terms + term]) / after.variance;
        }
        value = linear / precision + rng.normal() / Math.sqrt(precision);
        last = phase;
      }
      out[index * terms + term] = value;
    }
  }
  return out;
}
