// What the sweep needs of the spatial effect u, whether it is full rank or a predictive process.
import type { Rng } from "../../../core/random/rng.ts";

/** The parameters at each date. The step u_t − u_(t−1) is N(0, stepVariance_t · R̃(rung_t)). */
export interface Schedule {
  rungs: Int32Array;
  stepVariances: Float64Array;
  noiseVariances: Float64Array;
}

export interface Process {
  /** log |R̃| */
  logDeterminant(rung: number): number;
  /** V'R̃⁻¹V, for V stations × columns. The next call overwrites it. */
  weigh(rung: number, vectors: Float64Array, columns: number): Float64Array;
  /** Updates u, dates × stations, given y − Xβ. */
  drawEffects(schedule: Schedule, residuals: Float64Array, effects: Float64Array, rng: Rng): void;
  /** The knots' weights v, given one date's step: with them, prediction needs no u. */
  drawWeights(rung: number, variance: number, step: Float64Array, rng: Rng): Float64Array;
}

/** Writes u_t − u_(t−1) to every `stride`-th entry of `out`, from `start`. */
export function stepAt(
  effects: Float64Array,
  t: number,
  stations: number,
  out: Float64Array,
  start = 0,
  stride = 1,
): Float64Array {
  for (let i = 0, cell = t * stations; i < stations; i++, cell++) {
    out[start + i * stride] = t > 0 ? effects[cell] - effects[cell - stations] : effects[cell];
  }
  return out;
}
