// The steps of a sweep, over workspaces that follow from the state alone.
import { NumericalError } from "../../../core/errors.ts";
import { type Walk, walkStep } from "../../../core/mcmc/metropolis.ts";
import { findMode } from "../../../core/mcmc/mode.ts";
import { type SplitT, drawSplitT, fitSplitT, logSplitT } from "../../../core/mcmc/split-t.ts";
import { dot } from "../../../core/linalg/vector.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { Marginal } from "./marginal.ts";
import { fillResiduals, recentre } from "./mean.ts";
import type { Unknowns } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { drawBlockWinding, drawEachWinding } from "./windings.ts";

const WALKS_PER_COEFFICIENT = 3;

export type Steps = ReturnType<typeof createSteps>;

export function createSteps(model: Prepared) {
  const { records, terms, classSizes, priors } = model;
  const [residuals, white, zeros] = [0, 1, 2].map(() => new Float64Array(records.count));
  let [current, spare] = [new Marginal(model), new Marginal(model)];
  const target = (position: Float64Array): number => spare.logDensity(position, residuals);

  /** Of the position and the windings. Every step that uses `target` calls it first. */
  function logDensity(state: Unknowns): number {
    const height = current.logDensity(state.position, fillResiduals(model, state, residuals));
    if (height === -Infinity)
      throw new NumericalError("The covariance of the records is not positive definite.");
    return height;
  }

  /** The slopes' normal prior. A class with no record gets one for its mean too, to stay in bounds. */
  function logCoefficientPrior(coefficients: Float64Array): number {
    let sum = 0;
    for (const [at, x] of coefficients.entries()) {
      if (at % terms > 0) sum -= (x * x) / (2 * priors.coefficientVariance);
      else if (terms > 1 && classSizes[at / terms] === 0) sum -= (x * x) / 2;
    }
    return sum;
  }

  return {
    /** Whether the covariance is positive definite. */
    admits: (state: Unknowns): boolean => current.moveTo(state.position),

    /** Up to a constant that is the same for every winding. */
    logPosterior: (state: Unknowns): number =>
      logDensity(state) + logCoefficientPrior(state.coefficients),

    /** A proposal for the position, fitted at its mode given the windings. */
    fitProposal(state: Unknowns, from: Float64Array): SplitT {
      fillResiduals(model, state, residuals);
      return fitSplitT(target, findMode(target, from));
    },

    /** An independence Metropolis step. */
    leap(state: Unknowns, proposal: SplitT, rng: Rng): void {
      const here = logDensity(state) - logSplitT(proposal, state.position);
      const next = drawSplitT(proposal, rng);
      if (!(target(next) - logSplitT(proposal, next) - here > -rng.exponential())) return;
      state.position = next;
      [current, spare] = [spare, current];
    },

    /** A random-walk step, which frees the chain where the proposal fits badly. */
    walk(state: Unknowns, walk: Walk, adapt: boolean, rng: Rng): void {
      if (walkStep(walk, state.position, logDensity(state), target, adapt, rng) !== null)
        [current, spare] = [spare, current];
    },

    drawVarianceAndMeans(state: Unknowns, rng: Rng): void {
      logDensity(state);
      state.variance = current.drawVariance(rng);
      current.drawMeans(state.coefficients, state.variance, rng);
    },

    /** Metropolis on the link's coefficients. The covariance stands still, so each step is cheap. */
    walkCoefficients(state: Unknowns, walk: Walk, adapt: boolean, rng: Rng): void {
      const { windings, variance } = state;
      const heightAt = (coefficients: Float64Array): number => {
        current.field.whiten(fillResiduals(model, { coefficients, windings }, white), white);
        return logCoefficientPrior(coefficients) - dot(white, white) / (2 * variance);
      };
      let height = heightAt(state.coefficients);
      for (let k = 0; k < WALKS_PER_COEFFICIENT * walk.size; k++)
        height = walkStep(walk, state.coefficients, height, heightAt, adapt, rng) ?? height;
    },

    drawWindings(state: Unknowns, blocks: Int32Array[], rng: Rng): void {
      if (model.fixedWindings) return;
      const { field } = current;
      field.whiten(fillResiduals(model, state, white), white);
      const conditional = { field, white, variance: state.variance, windings: state.windings };
      for (const block of blocks) drawBlockWinding(conditional, block, zeros, rng);
      drawEachWinding(conditional, rng);
      recentre(model, state);
    },
  };
}
