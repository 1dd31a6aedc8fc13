// The noise variances τ², one for each group of dates.
import { sliceStep } from "../../../core/mcmc/slice.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { membersOf } from "./dates.ts";
import type { Prepared } from "./prepare.ts";
import { SHAPE } from "./priors.ts";
import { stepAt, type Process, type Schedule } from "./process.ts";

export interface Noise {
  effects: Float64Array;
  noiseVariances: Float64Array;
}

/** `residuals` is y − Xβ throughout, and NaN at a gap. */
export class NoiseSteps {
  private readonly model: Prepared;
  private readonly members: number[][];
  /** e = y − Xβ − u within one group of dates; zero at gaps and at other dates. */
  private readonly errors: Float64Array;
  /** stations × (a step of u, a step of e). */
  private readonly steps: Float64Array;

  constructor(model: Prepared) {
    this.model = model;
    this.members = membersOf(model.dates.noiseGroups);
    this.errors = new Float64Array(model.response.length);
    this.steps = new Float64Array(2 * model.stations);
  }

  /** τ² | β, u ~ InverseGamma(a + n/2, b + ½ |e|²), over the n observations. */
  draw({ effects, noiseVariances }: Noise, residuals: Float64Array, rng: Rng): void {
    const { dates, stations, priors } = this.model;
    for (const [group, members] of this.members.entries()) {
      let count = 0;
      let squares = 0;
      for (const t of members) {
        count += dates.observed[t];
        for (let cell = t * stations; cell < (t + 1) * stations; cell++) {
          const error = residuals[cell] - effects[cell];
          if (!Number.isNaN(error)) squares += error * error;
        }
      }
      noiseVariances[group] = rng.inverseGamma(SHAPE + count / 2, priors.noiseScale + squares / 2);
    }
  }

  /**
   * τ | β, e/τ, interwoven with the step above (Yu and Meng 2011): τ and e shrink together by a share s,
   * and u takes up s·e. Only the priors of τ² and u resist, so this moves where little noise pins that step.
   */
  rescale(
    state: Noise,
    residuals: Float64Array,
    process: Process,
    schedule: Schedule,
    rng: Rng,
  ): void {
    const { dates, stations, priors } = this.model;
    const { errors, steps } = this;
    const { effects, noiseVariances } = state;
    for (const [group, members] of this.members.entries()) {
      const after = members[members.length - 1] + 1;
      for (let cell = members[0] * stations; cell < after * stations; cell++) {
        errors[cell] = residuals[cell] - effects[cell] || 0;
      }
      let slope = 0;
      let curvature = 0;
      for (let t = members[0]; t <= Math.min(after, dates.count - 1); t++) {
        stepAt(effects, t, stations, steps, 0, 2);
        stepAt(errors, t, stations, steps, 1, 2);
        const weighed = process.weigh(schedule.rungs[t], steps, 2);
        slope += weighed[1] / schedule.stepVariances[t];
        curvature += weighed[3] / schedule.stepVariances[t];
      }
      const priorPull = priors.noiseScale / noiseVariances[group];
      const logDensity = (logFactor: number) => {
        const share = -Math.expm1(logFactor);
        const prior = -2 * SHAPE * logFactor - priorPull * Math.exp(-2 * logFactor);
        return prior - share * (slope + (share * curvature) / 2);
      };
      const factor = Math.exp(sliceStep(0, logDensity, 0.25, rng));
      noiseVariances[group] *= factor * factor;
      for (let cell = members[0] * stations; cell < after * stations; cell++) {
        effects[cell] += (1 - factor) * errors[cell];
        errors[cell] = 0;
      }
    }
  }
}
