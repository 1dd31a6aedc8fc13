// The Kalman filter and backward sampling (Carter and Kohn 1994) for one random walk seen in noise.
import type { Rng } from "../random/rng.ts";
import { LOG_TWO_PI } from "../stats/special.ts";

/**
 * x_t = x_(t−1) + N(drift_t, stepVariance_t) from x = 0, and y_t = x_t + N(0, noiseVariance_t).
 * A workspace: fill the four arrays, `filter`, then `draw` or take the `logLikelihood`.
 */
export class ScalarWalk {
  readonly drifts: Float64Array;
  /** Positive. */
  readonly stepVariances: Float64Array;
  /** NaN at a gap. */
  readonly observations: Float64Array;
  readonly noiseVariances: Float64Array;
  /** Of x_t, given the observations up to t. */
  private readonly means: Float64Array;
  private readonly variances: Float64Array;

  constructor(times: number) {
    this.drifts = new Float64Array(times);
    this.stepVariances = new Float64Array(times);
    this.observations = new Float64Array(times);
    this.noiseVariances = new Float64Array(times);
    this.means = new Float64Array(times);
    this.variances = new Float64Array(times);
  }

  filter(): void {
    const { drifts, stepVariances, observations, noiseVariances, means, variances } = this;
    let mean = 0;
    let variance = 0;
    for (let t = 0; t < means.length; t++) {
      mean += drifts[t];
      variance += stepVariances[t];
      if (!Number.isNaN(observations[t])) {
        const gain = variance / (variance + noiseVariances[t]);
        mean += gain * (observations[t] - mean);
        variance = gain * noiseVariances[t];
      }
      means[t] = mean;
      variances[t] = variance;
    }
  }

  logLikelihood(): number {
    let sum = 0;
    for (const [t, observation] of this.observations.entries()) {
      if (Number.isNaN(observation)) continue;
      const error = observation - this.drifts[t] - (t > 0 ? this.means[t - 1] : 0);
      const spread =
        this.stepVariances[t] + this.noiseVariances[t] + (t > 0 ? this.variances[t - 1] : 0);
      sum -= 0.5 * (LOG_TWO_PI + Math.log(spread) + (error * error) / spread);
    }
    return sum;
  }

  /** A whole path, given every observation. */
  draw(rng: Rng, out: Float64Array): Float64Array {
    const { drifts, stepVariances, means, variances } = this;
    const last = means.length - 1;
    out[last] = means[last] + Math.sqrt(variances[last]) * rng.normal();
    for (let t = last - 1; t >= 0; t--) {
      const pull = variances[t] / (variances[t] + stepVariances[t + 1]);
      const mean = means[t] + pull * (out[t + 1] - drifts[t + 1] - means[t]);
      out[t] = mean + Math.sqrt(pull * stepVariances[t + 1]) * rng.normal();
    }
    return out;
  }
}
