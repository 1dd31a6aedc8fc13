import type { Sampler } from "../../../core/plugin/model.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { type Proposals, createCovarianceMoves } from "./covariance-moves.ts";
import { startingPosition } from "./covariance.ts";
import { createGibbs } from "./gibbs.ts";
import { type Tuning, createLeaper, createTuning } from "./hamiltonian.ts";
import { Innovations } from "./innovations.ts";
import { type Unknowns, pack, reported } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

export interface State extends Unknowns {
  proposals: Proposals;
  tuning: Tuning;
}

/** A chain starts by settling the radii and climbing to the best covariance for them, in turn. */
const STARTING_ROUNDS = 3;
const SETTLING_SWEEPS = 30;

export function createSampler(model: Prepared): Sampler<State> {
  const values = reported(model);
  const innovations = new Innovations(model);
  const gibbs = createGibbs(model);
  const leap = createLeaper(model, innovations);
  const covariance = createCovarianceMoves(model, innovations);

  function drawLatent(state: Unknowns, tuning: Tuning, adapt: boolean, rng: Rng): void {
    const components = covariance.componentsAt(state.position);
    gibbs.drawScale(components, state, rng);
    gibbs.drawCoefficients(components, state, rng);
    gibbs.drawRadii(components, state, rng);
    leap(components, state, tuning, adapt, rng);
  }

  return {
    init(rng) {
      const start: Unknowns = {
        position: startingPosition(model, rng),
        radii: new Float64Array(model.records.count).fill(1),
        coefficients: new Float64Array(model.coefficientCount),
      };
      let proposals: Proposals | undefined;
      for (let round = 0; ; round++) {
        const tuning = createTuning(model);
        for (let sweep = 0; sweep < SETTLING_SWEEPS; sweep++) drawLatent(start, tuning, true, rng);
        if (round === STARTING_ROUNDS) return { ...start, proposals: proposals!, tuning };
        proposals = covariance.climb(start);
      }
    },
    step(state, rng, warmingUp) {
      const { proposals, tuning } = state;
      if (warmingUp && model.drifts) covariance.learnDrift(state, proposals, tuning, rng);
      covariance.move(state, proposals, "walk", warmingUp, rng);
      covariance.move(state, proposals, "tailored", warmingUp, rng);
      covariance.move(state, proposals, "tailored", warmingUp, rng);
      drawLatent(state, tuning, warmingUp, rng);
    },
    draw: (state) => ({ parameters: values(state), latent: pack(state) }),
  };
}
