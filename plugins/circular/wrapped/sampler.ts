import { TURN } from "../../../core/circular/angles.ts";
import { type Walk, createWalk } from "../../../core/mcmc/metropolis.ts";
import type { SplitT } from "../../../core/mcmc/split-t.ts";
import type { Sampler } from "../../../core/plugin/model.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { type Unknowns, pack, reported } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { findStart } from "./start.ts";
import { createSteps } from "./steps.ts";

export interface State extends Unknowns {
  proposal: SplitT;
  walk: Walk;
  coefficientWalk: Walk;
  /** Sweeps of warm-up so far. */
  warmed: number;
}

/** The sweeps of warm-up at which the proposal follows the windings and slopes to where they are. */
const REFITS = [40, 150];
/** The walk starts with the mode's shape, which is worth about this many adaptations. */
const HEAD_START = 300;
const BLOCKS_OF_EACH_KIND = 2;

function walkFrom({ position, factor }: SplitT): Walk {
  const stretched = factor.map((x) => (2.38 * x) / Math.sqrt(position.length));
  return { ...createWalk(position.length, stretched), adaptations: HEAD_START };
}

export function createSampler(model: Prepared): Sampler<State> {
  const steps = createSteps(model);
  const values = reported(model);
  // Each class adds two coordinates, and so fewer leaps land.
  const walks = 2 * model.classSizes.length - 1;

  function moveCovariance(state: State, rng: Rng, warmingUp: boolean): void {
    if (state.position.length === 0) return;
    if (warmingUp && REFITS.includes(++state.warmed)) {
      state.proposal = steps.fitProposal(state, state.position);
      state.walk = walkFrom(state.proposal);
    }
    steps.leap(state, state.proposal, rng);
    for (let k = 0; k < walks; k++) steps.walk(state, state.walk, warmingUp, rng);
  }

  function someBlocks(rng: Rng): Int32Array[] {
    return model.blocks.flatMap((kind) =>
      Array.from({ length: BLOCKS_OF_EACH_KIND }, () => kind[rng.integer(kind.length)]),
    );
  }

  return {
    init(rng, chain) {
      const { state, proposal } = findStart(model, steps, chain, rng);
      const coefficientWalk = createWalk(state.coefficients.length, 0.05);
      return { ...state, proposal, walk: walkFrom(proposal), coefficientWalk, warmed: 0 };
    },

    step(state, rng, warmingUp) {
      moveCovariance(state, rng, warmingUp); // σ² and the class means integrated out,
      steps.drawVarianceAndMeans(state, rng); // so they must be redrawn next
      if (model.terms > 1) steps.walkCoefficients(state, state.coefficientWalk, warmingUp, rng);
      steps.drawWindings(state, someBlocks(rng), rng);
    },

    draw(state, rng) {
      // A class with no record keeps its uniform prior.
      const coefficients = state.coefficients.map((x, at) =>
        model.classSizes[at / model.terms] === 0 ? TURN * rng.uniform() : x,
      );
      const unknowns = { ...state, coefficients };
      return { parameters: values(unknowns), latent: pack(unknowns, steps.logPosterior(state)) };
    },
  };
}
