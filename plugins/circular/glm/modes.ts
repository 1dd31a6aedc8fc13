// The posterior of β can have several modes. Fisher scoring from many starts finds them; they start
// the chains and shape the proposal. Nothing here changes what the sampler converges to.
import { concentrationAt, logBesselI0 } from "../../../core/circular/bessel.ts";
import { cholesky, invert, solve } from "../../../core/linalg/cholesky.ts";
import { dot } from "../../../core/linalg/vector.ts";
import { type SplitT, fitSplitT, logMass } from "../../../core/mcmc/split-t.ts";
import { Rng } from "../../../core/random/rng.ts";
import { type Design, freeCount } from "./design.ts";
import {
  type Regression,
  type Unknowns,
  cellBuffer,
  collapsedLogLikelihood,
  directionAt,
  levelBuffer,
  sumCells,
  sumLevels,
  totalCosine,
  weightOf,
} from "./likelihood.ts";
import { logEffectPrior } from "./priors.ts";
import { scoreAt } from "./scoring.ts";

export interface Profile extends Unknowns {
  /** The mean of cos(θ − μ). */
  agreement: number;
  height: number;
}

/** The starts are tried on about this many rows, and only the best are climbed on them all. */
const SEARCH_ROWS = 1500;
const START_SCALES = [0.2, 0.5, 1, 2];
const MOST_MODES = 8;
/** In log mass below the best mode. */
const NEGLIGIBLE = 12;
const MOST_STEPS = 50;
/** Squared distances in sd: to the top, and between two finds of one mode. */
const CLOSE_ENOUGH = 1e-3;
const SAME_MODE = 1;

/** The best offsets and κ for this β, and the log posterior there. */
export function profileAt(model: Regression, effects: Float64Array): Profile {
  const { design, priors } = model;
  const { levelStarts, cellLevels } = design;
  const cellSums = sumCells(model, effects, cellBuffer(design));
  const sums = levelBuffer(design);
  const offsets = new Float64Array(levelStarts.at(-1)!);
  const align = (factor: number): void => {
    sumLevels(design, cellSums, offsets, factor, sums);
    for (let level = levelStarts[factor]; level < levelStarts[factor + 1]; level++)
      offsets[level] = directionAt(sums, level);
  };
  const weight = weightOf(model);
  let agreement = -1;
  for (let round = 0; round < 200; round++) {
    if (round > 0) for (let factor = 1; factor < cellLevels.length; factor++) align(factor);
    align(0);
    const before = agreement;
    agreement = totalCosine(design, sums, offsets) / weight;
    if (cellLevels.length === 1 || agreement - before < (1e-3 * (1 - agreement)) / weight) break;
  }
  const kappa = concentrationAt(Math.min(agreement, 1 - 1e-12));
  const height =
    collapsedLogLikelihood(design, cellSums, offsets, kappa, sums) -
    weight * logBesselI0(kappa) +
    logEffectPrior(priors, effects);
  return { effects, offsets, kappa, agreement, height };
}

type Peak = Profile & { root: Float64Array };

function isNear({ effects, root }: Peak, other: Float64Array): boolean {
  const size = effects.length;
  let squared = 0;
  for (let j = 0; j < size; j++) {
    let sum = 0;
    for (let k = j; k < size; k++) sum += root[k * size + j] * (other[k] - effects[k]);
    squared += sum * sum;
  }
  return squared < SAME_MODE;
}

/** Nothing, if the climb leads to a peak that is known. */
function climb(model: Regression, start: Float64Array, known: Peak[]): Peak | undefined {
  let at = profileAt(model, start);
  for (let steps = 0; !known.some((peak) => isNear(peak, at.effects)); steps++) {
    const { gradient, root } = scoreAt(model, at);
    const step = solve(root, start.length, gradient.slice());
    if (steps === MOST_STEPS || dot(step, gradient) < CLOSE_ENOUGH) return { ...at, root };
    const from = at;
    let share = Math.min(1, 1 / Math.max(...step.map(Math.abs)));
    for (let halvings = 0; at === from; halvings++, share /= 2) {
      if (halvings === 8) return { ...at, root };
      const moved = from.effects.map((effect, k) => effect + share * step[k]);
      const next = profileAt(model, moved);
      if (next.height > from.height) at = next;
    }
  }
  return undefined;
}

function highestPeaks(model: Regression, starts: Float64Array[]): Peak[] {
  const peaks: Peak[] = [];
  for (const start of starts) {
    const peak = climb(model, start, peaks);
    if (peak) peaks.push(peak);
  }
  return peaks.sort((a, b) => b.height - a.height).slice(0, MOST_MODES);
}

/** Zero, then pairs ±β, so that mirrored data get the mirrored search. */
function startingPoints({ design, priors }: Regression): Float64Array[] {
  const size = design.covariates.length;
  const rng = new Rng(1);
  const bound = priors.isFlat ? 0.95 * priors.scale : Infinity;
  const pairs = Array.from({ length: Math.min(40, 8 * size) }, (_, k) => {
    const start = new Float64Array(size).map(() =>
      Math.max(-bound, Math.min(bound, START_SCALES[k % START_SCALES.length] * rng.normal())),
    );
    return [start, start.map((effect) => -effect)];
  });
  return [new Float64Array(size), ...pairs.flat()];
}

/** About one row in `stride`, in a pattern that no cycle in the table can follow. */
function thinned(design: Design, stride: number): Design {
  const rng = new Rng(2);
  const size = design.covariates.length;
  const keeps = design.rows.map(() => Number(stride * rng.uniform() < 1));
  const before = new Int32Array(keeps.length + 1);
  keeps.forEach((keep, row) => (before[row + 1] = before[row] + keep));
  const isKept = (_: number, row: number): boolean => keeps[row] === 1;
  return {
    ...design,
    rows: design.rows.filter(isKept),
    cos: design.cos.filter(isKept),
    sin: design.sin.filter(isKept),
    x: design.x.filter((value, at) => isKept(value, Math.floor(at / size))),
    cellStarts: design.cellStarts.map((start) => before[start]),
  };
}

/** The modes that matter, heaviest first. */
export function findModes(model: Regression): SplitT[] {
  const { design } = model;
  const size = design.covariates.length;
  if (size === 0) return [];
  let starts = startingPoints(model);
  const stride = design.rows.length / Math.max(SEARCH_ROWS, 20 * freeCount(design));
  if (stride > 2) {
    const rough = highestPeaks({ ...model, design: thinned(design, stride) }, starts);
    const rivals = rough.filter(({ height }) => height > rough[0].height - 4 * NEGLIGIBLE);
    starts = [...rivals.map(({ effects }) => effects), starts[0]];
  }
  const modes = highestPeaks(model, starts).map(({ effects, height, root }) =>
    fitSplitT((at) => profileAt(model, at).height, {
      position: effects,
      logDensity: height,
      factor: cholesky(invert(root, size), size),
    }),
  );
  modes.sort((a, b) => logMass(b) - logMass(a));
  return modes.filter((mode) => logMass(mode) > logMass(modes[0]) - NEGLIGIBLE);
}
