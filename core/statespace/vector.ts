// The Kalman filter for a random walk of vectors. Paths are sampled by the backward pass of Durbin
// and Koopman (2002), which factors no state covariance and so bears nearly singular steps.
import { cholesky, logDeterminant, solveLower, solveUpper } from "../linalg/cholesky.ts";
import { gram, multiply } from "../linalg/product.ts";
import { addScaled, dot } from "../linalg/vector.ts";
import { drawFromCovariance } from "../random/multivariate.ts";
import type { Rng } from "../random/rng.ts";
import { LOG_TWO_PI } from "../stats/special.ts";

/** x_t = x_(t−1) + N(0, scale · covariance) from x = 0, and y_t = Z x_t + N(0, noiseVariance · I). */
export interface WalkTime {
  /** size × size, with its Cholesky factor. */
  covariance: Float64Array;
  factor: Float64Array;
  scale: number;
  /** NaN at a gap. */
  observations: Float64Array;
  /** Z: observations × size. Without it, each entry of the state is observed directly. */
  design?: Float64Array;
  noiseVariance: number;
}

/** What the backward pass needs of one time, with P the state's covariance before it is observed. */
interface Update {
  /** The observations that are present. */
  rows: number[];
  /** C, where C C' = Z P Z' + noiseVariance · I. */
  factor: Float64Array;
  /** C⁻¹ Z P */
  gain: Float64Array;
  /** C⁻¹ × the errors of prediction. */
  errors: Float64Array;
}

/** A workspace for states of `size` entries, with at most `observed` observations at a time. */
export class VectorWalk {
  private readonly size: number;
  private readonly observed: number;
  private readonly updates: Update[] = [];
  private readonly covariance: Float64Array;

  constructor(size: number, observed = size) {
    this.size = size;
    this.observed = observed;
    this.covariance = new Float64Array(size * size);
  }

  logLikelihood(times: WalkTime[]): number {
    this.filter(times, (t, row) => times[t].observations[row]);
    let sum = 0;
    for (const { rows, factor, errors } of this.updates.slice(0, times.length)) {
      const count = rows.length;
      sum -=
        0.5 * (count * LOG_TWO_PI + logDeterminant(factor, count) + dot(errors, errors, count));
    }
    return sum;
  }

  /** A whole path, times × size: one from the prior, moved by the smoothed error of its own data. */
  draw(times: WalkTime[], rng: Rng, out: Float64Array): Float64Array {
    const { size } = this;
    const step = new Float64Array(size);
    const total = new Float64Array(size);
    for (const [t, { factor, scale }] of times.entries()) {
      addScaled(total, Math.sqrt(scale), drawFromCovariance(factor, size, rng, step));
      out.set(total, t * size);
    }
    this.filter(times, (t, row) => {
      const { observations, noiseVariance } = times[t];
      const signal = this.observe(times[t], row, out, t * size);
      return observations[row] - signal - Math.sqrt(noiseVariance) * rng.normal();
    });
    const scores = this.smooth(times);
    total.fill(0);
    for (const [t, { covariance, scale }] of times.entries()) {
      for (let i = 0; i < size; i++) {
        total[i] += scale * dot(covariance, scores, size, i * size, t * size);
      }
      addScaled(out, 1, total, size, t * size);
    }
    return out;
  }

  /** One row of Z, times the vector that begins at `start`. */
  private observe({ design }: WalkTime, row: number, vector: Float64Array, start: number): number {
    return design ? dot(design, vector, this.size, row * this.size, start) : vector[start + row];
  }

  private filter(times: WalkTime[], valueAt: (t: number, row: number) => number): void {
    const { size, observed, covariance } = this;
    const mean = new Float64Array(size);
    covariance.fill(0);
    for (const [t, time] of times.entries()) {
      addScaled(covariance, time.scale, time.covariance);
      const { rows, factor, gain, errors } = (this.updates[t] ??= {
        rows: [],
        factor: new Float64Array(observed * observed),
        gain: new Float64Array(observed * size),
        errors: new Float64Array(observed),
      });
      rows.length = 0;
      time.observations.forEach((value, row) => Number.isNaN(value) || rows.push(row));
      const count = rows.length;
      if (count === 0) continue;
      for (let k = 0; k < count; k++) {
        const start = rows[k] * size;
        if (time.design) {
          const row = time.design.subarray(start, start + size);
          gain.set(multiply(covariance, row, size, size, 1), k * size);
        } else gain.set(covariance.subarray(start, start + size), k * size);
        for (let j = 0; j <= k; j++) {
          factor[k * count + j] = this.observe(time, rows[j], gain, k * size);
        }
        factor[k * count + k] += time.noiseVariance;
        errors[k] = valueAt(t, rows[k]) - this.observe(time, rows[k], mean, 0);
      }
      cholesky(factor, count, factor);
      solveLower(factor, count, gain, size);
      solveLower(factor, count, errors);
      for (let k = 0; k < count; k++) addScaled(mean, errors[k], gain, size, 0, k * size);
      gram(gain, size, count, { transposeA: true, scale: -1, add: true, out: covariance });
    }
  }

  /** times × size: the smoothed step at each time is its covariance times this. Spends the errors. */
  private smooth(times: WalkTime[]): Float64Array {
    const { size } = this;
    const scores = new Float64Array(times.length * size);
    const score = new Float64Array(size);
    for (let t = times.length - 1; t >= 0; t--) {
      const { rows, factor, gain, errors } = this.updates[t];
      const { design } = times[t];
      for (let k = 0; k < rows.length; k++) errors[k] -= dot(gain, score, size, k * size);
      solveUpper(factor, rows.length, errors);
      for (let k = 0; k < rows.length; k++) {
        if (design) addScaled(score, errors[k], design, size, 0, rows[k] * size);
        else score[rows[k]] += errors[k];
      }
      scores.set(score, t * size);
    }
    return scores;
  }
}
