// Metropolis on the few hyperparameters, with everything else integrated out. The coefficients are
// drawn jointly, and only for the draws that are kept.
import { type Walk, createWalk, walkStep } from "../../../core/mcmc/metropolis.ts";
import { drawSplitT } from "../../../core/mcmc/split-t.ts";
import type { Sampler } from "../../../core/plugin/model.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { createLatent, unpack } from "./latent.ts";
import { Conditional, createLikelihood } from "./likelihood.ts";
import { reported } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { hyperparametersAt, logPrior } from "./priors.ts";
import { type Point, componentOf, logProposal, propose } from "./proposal.ts";

export interface State extends Point {
  walk: Walk;
  /** Leaps tried and taken during warm-up. */
  leaps: number;
  landings: number;
}

/** The walk starts with the mode's shape, which is worth about this many adaptations. */
const HEAD_START = 500;

export function createSampler({ design, priors, mixture }: Prepared): Sampler<State> {
  const likelihood = createLikelihood(design, priors.constantSd);
  const table = reported(design, priors);
  const workspace = () => ({
    gridIndex: -1,
    position: new Float64Array(mixture[0].shape.position.length),
    logDensity: NaN,
    conditional: new Conditional(design),
  });
  let current = workspace();
  let proposed = workspace();

  function evaluate(gridIndex: number, position: Float64Array): number {
    const hyper = hyperparametersAt(priors, gridIndex, position);
    proposed.gridIndex = gridIndex;
    proposed.position.set(position);
    proposed.logDensity =
      logPrior(priors, gridIndex, position) + likelihood(hyper, proposed.conditional);
    return proposed.logDensity;
  }

  function accept(state: Point): void {
    [current, proposed] = [proposed, current];
    state.gridIndex = current.gridIndex;
    state.position.set(current.position);
  }

  /** A new or resumed chain finds nothing of its own in the workspace. */
  function restore(state: Point): void {
    const held = state.position.every((x, k) => x === current.position[k]);
    if (held && state.gridIndex === current.gridIndex) return;
    evaluate(state.gridIndex, state.position);
    accept(state);
  }

  /** An independence step from the mixture. It alone moves between grid points. */
  function leap(state: State, rng: Rng): boolean {
    const next = propose(mixture, rng);
    const gain = evaluate(next.gridIndex, next.position) - current.logDensity;
    const taken =
      gain + logProposal(mixture, state) - logProposal(mixture, next) > -rng.exponential();
    if (taken) accept(state);
    return taken;
  }

  /** A random-walk step, which frees the chain where the mixture fits the posterior badly. */
  function walk(state: State, rng: Rng, adapt: boolean): void {
    const target = (position: Float64Array): number => evaluate(state.gridIndex, position);
    const reached = walkStep(state.walk, state.position, current.logDensity, target, adapt, rng);
    if (reached !== null) accept(state);
  }

  return {
    init(rng) {
      const { shape, gridIndex } = componentOf(mixture, rng);
      const size = shape.position.length;
      const factor = shape.factor.map((x) => (2.38 * x) / Math.sqrt(size));
      const start = drawSplitT(shape, rng);
      return {
        gridIndex,
        position: Number.isFinite(evaluate(gridIndex, start)) ? start : shape.position.slice(),
        walk: { ...createWalk(size, factor), adaptations: HEAD_START },
        leaps: 2,
        landings: 1,
      };
    },

    step(state, rng, warmingUp) {
      restore(state);
      const landed = leap(state, rng);
      if (warmingUp) {
        state.leaps++;
        if (landed) state.landings++;
      }
      // The fewer leaps land, the more often the chain walks.
      const chance = Math.max(0.1, 1.3 - (2 * state.landings) / state.leaps);
      if (rng.uniform() < chance) walk(state, rng, warmingUp);
    },

    draw(state, rng) {
      restore(state);
      const { latent, coefficients } = createLatent(design, state.gridIndex, state.position);
      current.conditional.draw(rng, coefficients);
      const unknowns = unpack(design, priors, latent);
      return { parameters: Float64Array.from(table.map((row) => row.value(unknowns))), latent };
    },
  };
}
