// How well a run predicts its held-out values, beside the baselines; and its predictive loss.
import { summariseAngles, wrap, wrapPositive } from "../../core/circular/angles.ts";
import { spanFromRadians, toRadians } from "../../core/circular/convention.ts";
import { TRANSFORMS } from "../../core/plugin/transform.ts";
import { arcCrps, cosineCrps, crps } from "../../core/stats/scores.ts";
import { mean, summarise, variance } from "../../core/stats/summary.ts";
import { rounded } from "../../core/wording.ts";
import type { Input } from "../data/input.ts";
import { baselines } from "./baselines.ts";
import type { Watcher } from "./estimates.ts";

/** A point prediction, in the user's units and on the model's scale. For angles both are radians. */
interface Guess {
  cell: number;
  value: number;
  transformed: number;
}

export interface Tally {
  /** G = Σ (y − E y_rep)² and P = Σ Var y_rep over the fitted cells (Gelfand and Ghosh 1998). */
  goodnessOfFit: number;
  penalty: number;
  heldOut: (Guess & { probabilistic: Record<string, number> })[];
}

export type Measures = Record<string, number>;

/** Empty when nothing is held out. With several variables, `variables` scores each alone. */
export interface Scores {
  [measure: string]: number | undefined | Record<string, Measures> | Record<string, Scores>;
  baselines?: Record<string, Measures>;
  variables?: Record<string, Scores>;
}

export function tallying({ data, observed, heldOut }: Input): { tally: Tally; watch: Watcher } {
  const tally: Tally = { goodnessOfFit: 0, penalty: 0, heldOut: [] };
  const { backward } = TRANSFORMS[data.transform];
  const watch: Watcher = (cell, value, observation) => {
    if (!Number.isNaN(data.response[cell])) {
      tally.goodnessOfFit += (data.response[cell] - mean(value)) ** 2;
      tally.penalty += variance(observation);
    }
    if (!heldOut[cell]) return;
    if (data.angles) {
      const truth = toRadians(observed[cell], data.angles);
      const { lower, upper } = summariseAngles(observation);
      const probabilistic = {
        crps: cosineCrps(observation, truth),
        arcCrps: arcCrps(observation, truth),
        drawApe: mean(observation.map((draw) => 1 - Math.cos(draw - truth))),
        coverage: Number(wrapPositive(truth - lower) <= wrapPositive(upper - lower)),
        width: spanFromRadians(wrapPositive(upper - lower), data.angles),
      };
      const direction = summariseAngles(value).mean;
      tally.heldOut.push({ cell, value: direction, transformed: direction, probabilistic });
    } else {
      const draws = observation.map(backward);
      const { lower, upper } = summarise(draws);
      const probabilistic = {
        crps: crps(draws, observed[cell]),
        coverage: Number(lower <= observed[cell] && observed[cell] <= upper),
        width: upper - lower,
      };
      tally.heldOut.push({
        cell,
        value: mean(value.map(backward)),
        transformed: mean(value),
        probabilistic,
      });
    }
  };
  return { tally, watch };
}

function pointMeasures({ data, observed }: Input, guesses: Guess[]): Measures {
  const average = (measure: (guess: Guess, truth: number) => number): number =>
    mean(guesses.map((guess) => measure(guess, observed[guess.cell])));
  const { angles, transform } = data;
  const count = guesses.length;
  if (angles) {
    const miss = ({ value }: Guess, truth: number): number =>
      Math.abs(wrap(value - toRadians(truth, angles)));
    return {
      count,
      ape: average((guess, truth) => 1 - Math.cos(miss(guess, truth))),
      mae: spanFromRadians(average(miss), angles),
    };
  }
  const mse = average(({ value }, truth) => (value - truth) ** 2);
  const bias = average(({ value }, truth) => value - truth);
  const typical = average(({ value }) => value);
  const { forward } = TRANSFORMS[transform];
  return {
    count,
    rmse: Math.sqrt(mse),
    mse,
    mae: average(({ value }, truth) => Math.abs(value - truth)),
    mape: 100 * average(({ value }, truth) => Math.abs(value / truth - 1)),
    bias,
    relativeBias: bias / average((_, truth) => truth),
    relativeMse: mse / average((_, truth) => (typical - truth) ** 2),
    ...(transform !== "none" && {
      transformedRmse: Math.sqrt(
        average(({ transformed }, truth) => (transformed - forward(truth)) ** 2),
      ),
    }),
  };
}

const BASELINE_WORDS: Record<string, string> = {
  mean: "the overall mean",
  unitAndTimeMeans: "the mean of each unit and time",
  lastValue: "the last value",
  nearest: "the nearest observed neighbour",
};

export function scoreHoldout(input: Input, heldOut: Tally["heldOut"], warnings: string[]): Scores {
  if (heldOut.length === 0) return {};
  const { variables, response, angles, transform } = input.data;
  const { backward } = TRANSFORMS[transform];
  const rivals = Object.entries(baselines(input.data));
  const main = angles ? "ape" : "rmse";
  const score = (own: Tally["heldOut"], variable?: string): Scores => {
    const scores: Scores = pointMeasures(input, own);
    for (const name of Object.keys(own[0].probabilistic))
      scores[name] = mean(own.map((each) => each.probabilistic[name]));
    scores.baselines = {};
    for (const [name, guess] of rivals) {
      const all = own
        .map(({ cell }) => ({ cell, transformed: guess(cell) }))
        .map((each) => ({ ...each, value: backward(each.transformed) }));
      const isKnown = (_: unknown, k: number): boolean => !Number.isNaN(all[k].value);
      if (!all.some(isKnown)) continue;
      const theirs = (scores.baselines[name] = pointMeasures(input, all.filter(isKnown)))[main];
      const ours = pointMeasures(input, own.filter(isKnown))[main];
      if (variable && theirs < ours) {
        warnings.push(
          `On held-out values of "${variable}", ${BASELINE_WORDS[name]} predicts better than this model (${main.toUpperCase()} ${rounded(theirs)} against ${rounded(ours)}).`,
        );
      }
    }
    return scores;
  };
  if (variables.length === 1) return score(heldOut, variables[0]);
  const groups = Map.groupBy(
    heldOut,
    ({ cell }) => variables[Math.floor((cell * variables.length) / response.length)],
  );
  return {
    ...score(heldOut),
    variables: Object.fromEntries([...groups].map(([name, own]) => [name, score(own, name)])),
  };
}
