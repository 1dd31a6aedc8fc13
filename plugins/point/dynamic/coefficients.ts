// The coefficients β₀ … β_T, a random walk with steps N(0, gap · Σ_η). Their precision is block
// tridiagonal, so each draw here is of the whole path.
import { BandedMatrix } from "../../../core/linalg/banded.ts";
import { cholesky, invert } from "../../../core/linalg/cholesky.ts";
import { gram, identity } from "../../../core/linalg/product.ts";
import { addScaled } from "../../../core/linalg/vector.ts";
import { drawInverseWishart } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import type { Prepared } from "./prepare.ts";
import { stepAt, type Process, type Schedule } from "./process.ts";

/** Σ_η and β hold each other back when the data say little of β's steps, and both are cheap to redraw. */
const RECENTRING_ROUNDS = 6;

export interface Trend {
  /** (1 + dates) × terms, for the standardised design. */
  coefficients: Float64Array;
  /** Σ_η */
  driftCovariance: Float64Array;
  /** u: dates × stations. */
  effects: Float64Array;
}

export class CoefficientSteps {
  private readonly model: Prepared;
  private readonly terms: number;
  private readonly precision: BandedMatrix;
  private readonly linear: Float64Array;
  /** X'X over each date's observations. */
  private readonly crossProducts: Float64Array[];
  /** The terms whose values change from date to date. */
  private readonly changing: number[];
  /** stations × (X_t, the changing columns of X_(t−1), the step of z). */
  private readonly vectors: Float64Array;
  /** What each step of z adds to the precision of (β_(t−1), β_t), and what all add to the linear term. */
  private readonly blocks: Float64Array[];
  private readonly evidence: Float64Array;

  constructor(model: Prepared) {
    const { design, response, stations, dates } = model;
    const terms = model.terms.length;
    const block = stations * terms;
    this.model = model;
    this.terms = terms;
    this.precision = new BandedMatrix((dates.count + 1) * terms, 2 * terms - 1);
    this.linear = new Float64Array(this.precision.size);
    this.crossProducts = dates.observed.map((count, t) => {
      const rows = design
        .subarray(t * block, (t + 1) * block)
        .filter((_, at) => !Number.isNaN(response[t * stations + Math.floor(at / terms)]));
      return gram(rows, terms, count, { transposeA: true });
    });
    this.changing = [...model.terms.keys()].filter((j) =>
      design.some((value, at) => at % terms === j && value !== design[at % block]),
    );
    this.vectors = new Float64Array(stations * (terms + this.changing.length + 1));
    this.blocks = dates.observed.map(() => new Float64Array(4 * terms * terms));
    this.evidence = new Float64Array(this.precision.size);
  }

  /** out += scale · X_t β_t, at every date and station. */
  addTrend(out: Float64Array, scale: number, coefficients: Float64Array): Float64Array {
    const { design, stations, dates } = this.model;
    const { terms } = this;
    for (let t = 0; t < dates.count; t++) {
      for (let j = 0; j < terms; j++) {
        const slope = scale * coefficients[(t + 1) * terms + j];
        const end = (t + 1) * stations;
        for (let cell = t * stations; cell < end; cell++)
          out[cell] += slope * design[cell * terms + j];
      }
    }
    return out;
  }

  /** β | u, y: a dynamic regression of y − u. It alone moves β freely at a date with few data. */
  drawGivenEffects(state: Trend, noiseVariances: Float64Array, rng: Rng): void {
    const { design, response, stations, dates } = this.model;
    const { terms, precision, linear } = this;
    const { effects } = state;
    this.startFromPrior(state.driftCovariance);
    for (let t = 0; t < dates.count; t++) {
      const at = (t + 1) * terms;
      precision.addBlock(at, at, this.crossProducts[t], terms, terms, 1 / noiseVariances[t]);
      for (let j = 0; j < terms; j++) {
        let sum = 0;
        for (let cell = t * stations; cell < (t + 1) * stations; cell++) {
          const rest = response[cell] - effects[cell];
          if (!Number.isNaN(rest)) sum += design[cell * terms + j] * rest;
        }
        linear[at + j] += sum / noiseVariances[t];
      }
    }
    precision.factor();
    state.coefficients.set(precision.draw(linear, rng));
  }

  /**
   * β | z, where z = Xβ + u stays fixed: z_t − z_(t−1) ~ N(X_t β_t − X_(t−1) β_(t−1), σ_t² R̃_t). The data
   * pin z but hardly its division into trend and effect, along which this step moves.
   */
  recentre(state: Trend, process: Process, schedule: Schedule, rng: Rng): void {
    const { terms, precision, linear, blocks } = this;
    this.weighSteps(this.addTrend(state.effects, 1, state.coefficients), process, schedule);
    for (let round = 0; round < RECENTRING_ROUNDS; round++) {
      if (round > 0) this.drawDriftCovariance(state, rng);
      this.startFromPrior(state.driftCovariance);
      for (let t = 0; t < blocks.length; t++) {
        precision.addBlock(t * terms, t * terms, blocks[t], 2 * terms, 2 * terms);
      }
      addScaled(linear, 1, this.evidence);
      precision.factor();
      state.coefficients.set(precision.draw(linear, rng));
    }
    this.addTrend(state.effects, -1, state.coefficients);
  }

  private weighSteps(signal: Float64Array, process: Process, schedule: Schedule): void {
    const { design, stations, dates } = this.model;
    const { terms, changing, vectors, blocks, evidence } = this;
    const columns = terms + changing.length + 1;
    // The column of `vectors` that multiplies each entry of (β_(t−1), β_t).
    const current = [...this.model.terms.keys()];
    const previous = current.map((j) => (changing.includes(j) ? terms + changing.indexOf(j) : j));
    const columnOf = [...previous, ...current];
    evidence.fill(0);
    for (let t = 0; t < dates.count; t++) {
      if (t === 0 || changing.length > 0) {
        const before = Math.max(0, t - 1);
        for (let i = 0; i < stations; i++) {
          for (let j = 0; j < terms; j++) {
            vectors[i * columns + previous[j]] = design[(before * stations + i) * terms + j];
            vectors[i * columns + j] = design[(t * stations + i) * terms + j];
          }
        }
      }
      stepAt(signal, t, stations, vectors, columns - 1, columns);
      const weighed = process.weigh(schedule.rungs[t], vectors, columns);
      // z starts from zero, so β₀ plays no part in the first step.
      const first = t === 0 ? terms : 0;
      for (let a = first; a < 2 * terms; a++) {
        const row = columnOf[a] * columns;
        const weight = (a < terms ? -1 : 1) / schedule.stepVariances[t];
        evidence[t * terms + a] += weight * weighed[row + columns - 1];
        for (let b = first; b <= a; b++) {
          blocks[t][a * 2 * terms + b] =
            (b < terms ? -weight : weight) * weighed[row + columnOf[b]];
        }
      }
    }
  }

  /** Σ_η | β ~ InverseWishart(ν + T, Ψ + Σ_t Δβ_t Δβ_t' / gap_t) */
  drawDriftCovariance(state: Trend, rng: Rng): void {
    const { priors, dates } = this.model;
    const { terms } = this;
    const steps = state.coefficients
      .subarray(terms)
      .map(
        (value, at) =>
          (value - state.coefficients[at]) / Math.sqrt(dates.gaps[Math.floor(at / terms)]),
      );
    const scale = identity(terms, priors.driftScale);
    gram(steps, terms, dates.count, { transposeA: true, add: true, out: scale });
    state.driftCovariance = drawInverseWishart(
      priors.driftDegrees + dates.count,
      scale,
      terms,
      rng,
    );
  }

  private startFromPrior(driftCovariance: Float64Array): void {
    const { priors, dates } = this.model;
    const { terms, precision, linear } = this;
    const drift = invert(cholesky(driftCovariance, terms), terms);
    precision.clear();
    linear.fill(0);
    for (let j = 0; j < terms; j++) precision.add(j, j, 1 / priors.startVariance);
    linear[0] = priors.startIntercept / priors.startVariance;
    for (let t = 0, at = 0; t < dates.count; t++, at += terms) {
      const weight = 1 / dates.gaps[t];
      precision.addBlock(at, at, drift, terms, terms, weight);
      precision.addBlock(at + terms, at, drift, terms, terms, -weight);
      precision.addBlock(at + terms, at + terms, drift, terms, terms, weight);
    }
  }
}
