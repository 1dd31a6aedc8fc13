import { drawConcentration, drawVonMises } from "../../../core/circular/von-mises.ts";
import { type Walk, createWalk, walkStep } from "../../../core/mcmc/metropolis.ts";
import { drawSplitT, logMass, logSplitT } from "../../../core/mcmc/split-t.ts";
import type { Sampler } from "../../../core/plugin/model.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { logSumExp } from "../../../core/stats/special.ts";
import {
  type Unknowns,
  cellBuffer,
  collapsedLogLikelihood,
  directionAt,
  lengthAt,
  levelBuffer,
  sumCells,
  sumLevels,
  totalCosine,
  weightOf,
} from "./likelihood.ts";
import { profileAt } from "./modes.ts";
import { pack, reported, valuesAt } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { drawEffectPrior, logEffectPrior } from "./priors.ts";
import { driftedOffsets } from "./scoring.ts";

export interface State extends Unknowns {
  /** `sumCells` at the current effects. */
  cellSums: Float64Array;
  walk: Walk;
}

/** The share of jumps drawn from the prior, which reach wherever the search for modes did not. */
const FROM_PRIOR = 0.05;
/** Chains start at different modes if those are this close in log mass. */
const RIVAL = 5;
/** Factors that go together mix slowly, and a pass over the cells is cheap. */
const PASSES_OVER_FACTORS = 3;

export function createSampler(model: Prepared): Sampler<State> {
  const { design, priors, modes } = model;
  const { levelStarts } = design;
  const size = design.covariates.length;
  const factorCount = design.cellLevels.length;
  const parameters = reported(model);
  const proposal = createProposal(model);
  const levelSums = levelBuffer(design);
  const proposedSums = cellBuffer(design);
  const proposedOffsets = new Float64Array(levelStarts.at(-1)!);

  /** β | κ, carrying the later factors along: a jump that may land in any mode, then a random walk. */
  function moveEffects(state: State, rng: Rng, warmingUp: boolean): void {
    const logDensity = (at: Float64Array, sums = sumCells(model, at, proposedSums)): number => {
      const offsets = driftedOffsets(model, state, at, proposedOffsets);
      const likelihood = collapsedLogLikelihood(design, sums, offsets, state.kappa, levelSums);
      return likelihood + logEffectPrior(priors, at);
    };
    const accept = (effects: Float64Array): void => {
      state.effects.set(effects);
      state.offsets.set(proposedOffsets);
      state.cellSums.set(proposedSums);
    };
    let height = logDensity(state.effects, state.cellSums);
    const jump = proposal.draw(rng);
    const reached = logDensity(jump);
    const correction = proposal.logDensity(state.effects) - proposal.logDensity(jump);
    if (reached - height + correction > -rng.exponential()) {
      accept(jump);
      height = reached;
    }
    const walked = state.effects.slice();
    if (walkStep(state.walk, walked, height, logDensity, warmingUp, rng) !== null) accept(walked);
  }

  /** Each level's offset ~ VM(arg Z, κ|Z|). Drawing the reference's too moves β₀ against all δ. */
  function drawOffsets({ cellSums, offsets, kappa }: State, factor: number, rng: Rng): void {
    sumLevels(design, cellSums, offsets, factor, levelSums);
    for (let level = levelStarts[factor]; level < levelStarts[factor + 1]; level++) {
      const concentration = kappa * lengthAt(levelSums, level);
      offsets[level] = drawVonMises(directionAt(levelSums, level), concentration, rng);
    }
  }

  /** p(κ | rest) ∝ exp(κ Σ cos(θ − μ)) / I₀(κ)ⁿ. */
  function drawKappa(state: State, rng: Rng): void {
    sumLevels(design, state.cellSums, state.offsets, 0, levelSums);
    const cosines = totalCosine(design, levelSums, state.offsets);
    state.kappa = drawConcentration(weightOf(model), cosines, rng);
  }

  return {
    init(rng, chain) {
      const rivals = modes.filter((mode) => logMass(mode) > logMass(modes[0]) - RIVAL);
      const mode = size > 0 ? rivals[chain % rivals.length] : undefined;
      let effects = mode ? drawSplitT(mode, rng) : new Float64Array(0);
      if (logEffectPrior(priors, effects) === -Infinity) effects = mode!.position.slice();
      const { offsets, kappa } = profileAt(model, effects);
      const stride = 2.4 / Math.sqrt(size);
      return {
        effects,
        offsets,
        kappa: kappa * Math.exp(rng.normal() / 3),
        cellSums: sumCells(model, effects, cellBuffer(design)),
        walk: createWalk(size, mode ? mode.factor.map((entry) => stride * entry) : 1),
      };
    },

    step(state, rng, warmingUp) {
      if (size > 0) moveEffects(state, rng, warmingUp); // the first factor integrated out,
      for (let pass = 0; pass < (factorCount > 1 ? PASSES_OVER_FACTORS : 1); pass++)
        for (let f = 0; f < factorCount; f++) drawOffsets(state, f, rng); // so it is redrawn first
      drawKappa(state, rng);
    },

    draw(state) {
      const { effects, kappa } = state;
      const offsets = state.offsets.slice();
      for (let f = 1; f < factorCount; f++) {
        const shift = offsets[design.cellLevels[f][0]];
        for (let level = levelStarts[f]; level < levelStarts[f + 1]; level++)
          offsets[level] -= shift;
        for (let level = 0; level < levelStarts[1]; level++) offsets[level] += shift;
      }
      for (let f = 0; f < factorCount; f++)
        sumLevels(design, state.cellSums, offsets, f, levelSums);
      const stored = { effects, offsets, kappa, levelSums };
      return { parameters: valuesAt(parameters, stored), latent: pack(stored) };
    },
  };
}

/** A mixture of the modes' split t and the prior. Light modes get more than their share. */
function createProposal({ design, priors, modes }: Prepared) {
  const flattened = modes.map((mode) => logMass(mode) / 2);
  const total = logSumExp(flattened) - Math.log(1 - FROM_PRIOR);
  const logWeights = [...flattened.map((each) => each - total), Math.log(FROM_PRIOR)];
  return {
    draw(rng: Rng): Float64Array {
      const mode = modes[rng.categorical(logWeights)];
      return mode ? drawSplitT(mode, rng) : drawEffectPrior(priors, design.covariates.length, rng);
    },
    logDensity(at: Float64Array): number {
      return logSumExp(
        logWeights.map(
          (weight, k) => weight + (modes[k] ? logSplitT(modes[k], at) : logEffectPrior(priors, at)),
        ),
      );
    },
  };
}
