// Under strong correlation the windings hardly move, so the start matters. Each chain tries several
// of its own and keeps the best; chains that then agree have found the same one independently.
import { TURN } from "../../../core/circular/angles.ts";
import type { SplitT } from "../../../core/mcmc/split-t.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { positionSize } from "./covariance.ts";
import { recentre } from "./mean.ts";
import type { Unknowns } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import type { Steps } from "./steps.ts";
import { spanningTree, windAlong } from "./tree.ts";

const TREES = 3;
/** The sd of the log factor on each link's doubt, which makes one tree differ from the next. */
const JITTER = 0.7;
const MOST_PASSES = 8;
const MOST_ROUNDS = 3;
/** Windings that are stuck under their own covariance may come free under another, this far off. */
const SHAKES = 4;
const SHAKE_SD = 1.5;

/** The first chain has the tree of least doubt, and the circle cut opposite the mean. */
function firstWindings(model: Prepared, chain: number, rng: Rng): Int32Array[] {
  const { records, links, centres } = model;
  const offsets = model.angles.map((angle, i) => angle - centres[records.classes[i]]);
  if (model.fixedWindings) return [windAlong(spanningTree(records.count, links), offsets)];
  const trees = Array.from({ length: TREES }, (_, k) => {
    const sd = chain === 0 && k === 0 ? 0 : JITTER;
    const own = links.map(({ ends, doubt }) => ({
      ends,
      doubt: doubt * Math.exp(sd * rng.normal()),
    }));
    return windAlong(spanningTree(records.count, own), offsets);
  });
  const middle = chain === 0 ? 0 : TURN * (rng.uniform() - 0.5);
  return [...trees, Int32Array.from(offsets, (offset) => Math.round((middle - offset) / TURN))];
}

/** Draws every block's winding, until a pass gains nothing. */
function settle(model: Prepared, steps: Steps, state: Unknowns, rng: Rng): void {
  const blocks = model.blocks.flat();
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const before = steps.logPosterior(state);
    steps.drawVarianceAndMeans(state, rng);
    steps.drawWindings(state, blocks, rng);
    if (steps.logPosterior(state) < before + 0.1) return;
  }
}

function unknownsAt(model: Prepared, windings: Int32Array): Unknowns {
  const { records, terms, classSizes, angles } = model;
  const coefficients = new Float64Array(terms * classSizes.length);
  for (const [i, group] of records.classes.entries())
    coefficients[terms * group] += (angles[i] + TURN * windings[i]) / classSizes[group];
  const position = new Float64Array(positionSize(model.priors));
  const state = { position, variance: NaN, coefficients, windings };
  recentre(model, state);
  return state;
}

interface Start {
  state: Unknowns;
  proposal: SplitT;
  height: number;
}

export function findStart(model: Prepared, steps: Steps, chain: number, rng: Rng): Start {
  const found: Start[] = [];
  const tried: Int32Array[] = [];
  /** Fits the covariance and the windings in turn, until it reaches windings met before. */
  function climb(state: Unknowns): void {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (tried.some((other) => other.every((k, i) => k === state.windings[i]))) return;
      tried.push(state.windings.slice());
      const proposal = steps.fitProposal(state, state.position);
      state.position = proposal.position.slice();
      steps.drawVarianceAndMeans(state, rng);
      found.push({ state: structuredClone(state), proposal, height: steps.logPosterior(state) });
      settle(model, steps, state, rng);
    }
  }
  const best = (): Start => found.reduce((a, b) => (b.height > a.height ? b : a));

  for (const windings of firstWindings(model, chain, rng)) {
    const state = unknownsAt(model, windings);
    if (found.length > 0) {
      state.position = best().state.position.slice();
      settle(model, steps, state, rng);
    }
    climb(state);
  }
  for (let k = 0; k < SHAKES; k++) {
    const state = structuredClone(best().state);
    const { position } = state;
    state.position = position.map((x) => x + SHAKE_SD * rng.normal());
    if (!steps.admits(state)) continue;
    settle(model, steps, state, rng);
    state.position = position;
    climb(state);
  }
  return best();
}
