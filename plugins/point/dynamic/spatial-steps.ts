// The steps of the sweep that concern the spatial effect: u, its variances and its ranges.
import { walkStep, type Walk } from "../../../core/mcmc/metropolis.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { Ladder } from "./basis.ts";
import { membersOf } from "./dates.ts";
import { fullRank } from "./full-rank.ts";
import { adaptLeap, proposeLeap, type Leap } from "./leap.ts";
import { predictiveProcess } from "./predictive-process.ts";
import type { Prepared } from "./prepare.ts";
import { SHAPE } from "./priors.ts";
import { stepAt, type Process, type Schedule } from "./process.ts";
import type { Space } from "./space.ts";

/** All but the effects have an entry for each group of dates. */
export interface Field {
  effects: Float64Array;
  spatialVariances: Float64Array;
  rangesKm: Float64Array;
  /** Proposals for the logarithm of the range. */
  walks: Walk[];
  leaps: Leap[];
}

export class SpatialSteps {
  readonly process: Process;
  private readonly model: Prepared;
  private readonly space: Space;
  private readonly ladder: Ladder;
  private readonly members: number[][];
  private readonly step: Float64Array;

  constructor(model: Prepared, space: Space) {
    const columns = 2 * model.terms.length;
    this.process = space.fullRank
      ? fullRank(space, columns)
      : predictiveProcess(space, model.dates.count, columns);
    this.model = model;
    this.space = space;
    this.ladder = new Ladder(space);
    this.members = membersOf(model.dates.spatialGroups);
    this.step = new Float64Array(model.stations);
  }

  fillSchedule(
    state: Field,
    { rungs, stepVariances }: Pick<Schedule, "rungs" | "stepVariances">,
  ): void {
    const { spatialGroups, gaps } = this.model.dates;
    for (const [t, group] of spatialGroups.of.entries()) {
      rungs[t] = this.ladder.rungOf(state.rangesKm[group]);
      stepVariances[t] = gaps[t] * state.spatialVariances[group];
    }
  }

  /**
   * The range by a step and a leap of Metropolis, with the knots and σ² integrated out: |R̃|^(−k/2) (b + q/2)^−(a + kn/2) for k
   * steps d at n stations, where q = Σ d'R̃⁻¹d / gap. Then σ² ~ InverseGamma(a + kn/2, b + q/2). The
   * paper's σ² step counts the knots alone, and so is not a full conditional.
   */
  drawRangesAndVariances(state: Field, rng: Rng, adapt: boolean): void {
    const { shortestKm, longestKm, uniformDecay } = this.space.range;
    const [low, high] = [Math.log(shortestKm), Math.log(longestKm)];
    for (const [group, dates] of this.members.entries()) {
      const shape = SHAPE + (dates.length * this.model.stations) / 2;
      const visit = (rangeKm: number) => {
        const rung = this.ladder.rungOf(rangeKm);
        const scale = this.model.priors.spatialScale + this.squares(state, dates, rung) / 2;
        const logDensity =
          (uniformDecay ? -Math.log(rangeKm) : 0) -
          (dates.length / 2) * this.process.logDeterminant(rung) -
          shape * Math.log(scale);
        return { rangeKm, scale, logDensity };
      };
      let current = visit(state.rangesKm[group]);
      let proposed = current;
      const propose = (logRange: number) => {
        const rangeKm = Math.exp(logRange);
        if (!(rangeKm >= shortestKm && rangeKm <= longestKm)) return -Infinity;
        proposed = visit(rangeKm);
        return proposed.logDensity;
      };
      const [walk, leap] = [state.walks[group], state.leaps[group]];
      const position = Float64Array.of(Math.log(current.rangeKm));
      const moved = walkStep(
        walk,
        position,
        current.logDensity,
        (to) => propose(to[0]),
        adapt,
        rng,
      );
      if (moved !== null) current = proposed;
      const { to, logRatio } = proposeLeap(leap, position[0], low, high, rng);
      if (propose(to) + logRatio > current.logDensity - rng.exponential()) current = proposed;
      if (adapt) adaptLeap(leap, Math.log(current.rangeKm));
      state.rangesKm[group] = current.rangeKm;
      state.spatialVariances[group] = rng.inverseGamma(shape, current.scale);
    }
  }

  /** The knots' weights, dates × knots. They are no part of the chain, and are drawn only to be kept. */
  drawWeights(state: Field, schedule: Schedule, rng: Rng): Float32Array {
    const knots = this.space.knots.x.length;
    const weights = new Float32Array(schedule.rungs.length * knots);
    for (const [t, rung] of schedule.rungs.entries()) {
      const step = stepAt(state.effects, t, this.model.stations, this.step);
      weights.set(this.process.drawWeights(rung, schedule.stepVariances[t], step, rng), t * knots);
    }
    return weights;
  }

  private squares({ effects }: Field, dates: number[], rung: number): number {
    let sum = 0;
    for (const t of dates) {
      const step = stepAt(effects, t, this.model.stations, this.step);
      sum += this.process.weigh(rung, step, 1)[0] / this.model.dates.gaps[t];
    }
    return sum;
  }
}
