// A mixture of split t distributions that is close to the hyperparameters' posterior: one at each
// mode, and more where trial draws show it to be thin, after Raftery and Bao (2010).
import { findMode } from "../../../core/mcmc/mode.ts";
import {
  type SplitT,
  drawSplitT,
  fitSplitT,
  logMass,
  logSplitT,
  squaredDistance,
} from "../../../core/mcmc/split-t.ts";
import { Rng } from "../../../core/random/rng.ts";
import { logSumExp } from "../../../core/stats/special.ts";

export interface Point {
  gridIndex: number;
  position: Float64Array;
}

export interface Component {
  gridIndex: number;
  shape: SplitT;
  logShare: number;
}

export type LogPosterior = (gridIndex: number, position: Float64Array) => number;

/** Each mode has a wide copy, in case its mass is misjudged or it has a long, curved tail. */
const GUARD_SHARE = 0.06;
const GUARD_WIDENING = 3;
/** Trial draws reach further than proposals, to find the tails that a chain would come on late. */
const TRIAL_WIDENING = 1.6;
const MOST_ROUNDS = 16;
/** Stop after this many rounds that find nothing to mend. */
const CLEAN_ROUNDS = 3;
const PATCH_SHARE = 0.04;
/** A chain would rest for about this many leaps where the posterior is so many times the proposal. */
const TOLERATED_RATIO = 3;

export function componentOf(mixture: Component[], rng: Rng): Component {
  return mixture[rng.categorical(mixture.map((component) => component.logShare))];
}

export function propose(mixture: Component[], rng: Rng): Point {
  const { gridIndex, shape } = componentOf(mixture, rng);
  return { gridIndex, position: drawSplitT(shape, rng) };
}

export function logProposal(mixture: Component[], { gridIndex, position }: Point): number {
  const near = mixture.filter((component) => component.gridIndex === gridIndex);
  return logSumExp(near.map(({ shape, logShare }) => logShare + logSplitT(shape, position)));
}

/** From each start, follows the mode from one grid point to the next until it meets one known. */
export function mixtureAtModes(
  logPosterior: LogPosterior,
  gridPoints: number,
  starts: Float64Array[],
): Component[] {
  const found: Omit<Component, "logShare">[] = [];
  for (let position of starts) {
    for (let gridIndex = 0; gridIndex < gridPoints; gridIndex++) {
      const logDensity = (at: Float64Array): number => logPosterior(gridIndex, at);
      const shapes = found.filter((each) => each.gridIndex === gridIndex).map(({ shape }) => shape);
      const known = (at: Float64Array) => shapes.find((shape) => squaredDistance(shape, at) < 4);
      const mode = findMode(logDensity, position, known);
      if (known(mode.position)) break;
      position = mode.position;
      found.push({ gridIndex, shape: fitSplitT(logDensity, mode) });
    }
  }
  const masses = found.map(({ shape }) => logMass(shape));
  const total = logSumExp(masses);
  return found.flatMap((mode, k) => {
    const share = Math.exp(masses[k] - total);
    const guard = (GUARD_SHARE * (share + 1 / found.length)) / 2;
    return [
      { ...mode, logShare: Math.log(1 - GUARD_SHARE) + masses[k] - total },
      widened({ ...mode, logShare: Math.log(guard) }, GUARD_WIDENING),
    ];
  });
}

/**
 * Round after round, adds a component at the trial draw that the mixture covers worst. It is
 * `close` if the rounds ran out of faults to find.
 */
export function patched(logPosterior: LogPosterior, start: Component[], trials: number) {
  const rng = new Rng(1);
  const tried: (Point & { logDensity: number })[] = [];
  let mixture = start;
  let clean = 0;
  for (let round = 0; round < MOST_ROUNDS && clean < CLEAN_ROUNDS; round++) {
    const wide = mixture.map((component) => widened(component, TRIAL_WIDENING));
    const weights = Array.from({ length: trials }, () => {
      const point = propose(wide, rng);
      const logDensity = logPosterior(point.gridIndex, point.position);
      tried.push({ ...point, logDensity });
      return logDensity - logProposal(wide, point);
    });
    const logTotal = logSumExp(weights) - Math.log(trials);
    const ratios = tried.map((point) => point.logDensity - logProposal(mixture, point));
    const worst = Math.max(...ratios);
    if (!(worst - logTotal > Math.log(TOLERATED_RATIO))) {
      clean++;
      continue;
    }
    const point = tried[ratios.indexOf(worst)];
    const [nearest] = start
      .filter(({ gridIndex }) => gridIndex === point.gridIndex)
      .sort((a, b) => logProposal([b], point) - logProposal([a], point));
    const { position, logDensity } = point;
    mixture = [
      ...mixture.map((old) => ({ ...old, logShare: old.logShare + Math.log(1 - PATCH_SHARE) })),
      {
        gridIndex: point.gridIndex,
        shape: fitSplitT((at) => logPosterior(point.gridIndex, at), {
          ...nearest.shape,
          position,
          logDensity,
        }),
        logShare: Math.log(PATCH_SHARE),
      },
    ];
  }
  return { mixture, close: clean === CLEAN_ROUNDS };
}

function widened(component: Component, times: number): Component {
  const factor = component.shape.factor.map((x) => times * x);
  return { ...component, shape: { ...component.shape, factor } };
}
