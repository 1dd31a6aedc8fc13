// The hyperparameters, their priors, and the unbounded coordinates in which they are sampled: one
// for each variance, then the range unless it is on a grid, then logit ρ for each autoregression.
import { InputError } from "../../../core/errors.ts";
import type { Rng } from "../../../core/random/rng.ts";
import {
  type Correlation,
  correlate,
  effectiveRangeFactor,
} from "../../../core/spatial/correlation.ts";
import { logistic, logit } from "../../../core/stats/special.ts";
import type { Design } from "./design.ts";
import { type Dynamics, usualGap } from "./dynamics.ts";
import type { Settings } from "./options.ts";

type Variance = "noise" | "field" | "spatial" | "step" | "start";
type Pair = readonly number[];

/** Inverse gamma shapes and scales. */
const PRESETS = {
  scaled: { noise: [2, 0.1], field: [2, 0.5], spatial: [2, 0.1], step: [2, 0.01], start: [2, 1] },
  paper: { noise: [2, 1], field: [2, 1], spatial: [2, 1], step: [2, 1], start: [2, 1] },
};
const CONSTANT_SD = { scaled: 10, paper: 1e5 };
const PAPER_DECAY = [2, 1];
/** In greatest distances between stations. */
const RANGE_BOUNDS = [0.02, 3];
const SMOOTHNESS_GRID = [0.5, 1.5, 2.5];
const MOST_SMOOTHNESS = 10;
const MOST_GRID_POINTS = 200;
/** Added to the correlation's diagonal, so that stations may coincide. */
export const JITTER = 1e-8;

/** One of the equally likely combinations of smoothness and, if that is on a grid too, range. */
export interface GridPoint {
  correlation: Correlation;
  /** decay × range */
  rangeFactor: number;
  rangeKm?: number;
}

export interface Priors {
  variances: { name: Variance; shape: number; scale: number }[];
  constantSd: number;
  range: { kind: "grid" } | { kind: "logUniform" | "gamma"; values: Pair };
  grid: GridPoint[];
  dynamicTerms: number;
  autoregressive: boolean;
  usualGap: number;
}

export interface Hyperparameters extends Dynamics {
  /** σε², ση² and σβ². */
  noiseVariance: number;
  fieldVariance: number;
  spatialVariance: number;
  correlation: Correlation;
  /** φ, per km. */
  decay: number;
  rangeKm: number;
}

export function priorsOf(design: Design, settings: Settings): Priors {
  const names: Variance[] = ["noise", "field"];
  if (design.spatial.length > 0) names.push("spatial");
  if (design.dynamic.length > 0) names.push("step", "start");
  return {
    variances: names.map((name) => {
      const [shape, scale] = settings[`${name}Prior`] ?? PRESETS[settings.priors][name];
      return { name, shape, scale };
    }),
    constantSd: settings.constantPriorSd ?? CONSTANT_SD[settings.priors],
    range: rangePrior(design, settings),
    grid: gridOf(settings),
    dynamicTerms: design.dynamic.length,
    autoregressive: settings.dynamics === "autoregressive",
    usualGap: usualGap(design.cells.times),
  };
}

function rangePrior({ extentKm }: Design, settings: Settings): Priors["range"] {
  const { rangeKm, rangeBoundsKm, decayPrior } = settings;
  if ([rangeKm, rangeBoundsKm, decayPrior].filter(Boolean).length > 1) {
    throw new InputError(
      `"rangeKm", "rangeBoundsKm" and "decayPrior" each set the prior of the spatial range. Give only one of them.`,
    );
  }
  if (rangeBoundsKm && rangeBoundsKm[0] >= rangeBoundsKm[1]) {
    throw new InputError(
      `"rangeBoundsKm" is ${rangeBoundsKm.join(", ")}. Give the lesser bound first, or fix the range with "rangeKm".`,
    );
  }
  if (rangeKm) return { kind: "grid" };
  if (decayPrior || (settings.priors === "paper" && !rangeBoundsKm)) {
    return { kind: "gamma", values: decayPrior ?? PAPER_DECAY };
  }
  return { kind: "logUniform", values: rangeBoundsKm ?? RANGE_BOUNDS.map((x) => x * extentKm) };
}

function gridOf({ correlation: family, smoothness, rangeKm }: Settings): GridPoint[] {
  if (smoothness && family !== "matern") {
    throw new InputError(
      `"smoothness" belongs to the Matérn family. Set "correlation" to "matern", or leave it out.`,
    );
  }
  if (smoothness?.some((value) => value > MOST_SMOOTHNESS)) {
    throw new InputError(
      `"smoothness" must be at most ${MOST_SMOOTHNESS}. For smoother surfaces set "correlation" to "gaussian".`,
    );
  }
  const sorted = (values: Pair): number[] => [...new Set(values)].sort((a, b) => a - b);
  const orders = family === "matern" ? sorted(smoothness ?? SMOOTHNESS_GRID) : [undefined];
  const ranges = rangeKm ? sorted(rangeKm) : [undefined];
  if (orders.length * ranges.length > MOST_GRID_POINTS) {
    throw new InputError(
      `"rangeKm" and "smoothness" make ${orders.length * ranges.length} combinations, and the most is ${MOST_GRID_POINTS}. Give fewer, or leave "rangeKm" out to estimate the range freely.`,
    );
  }
  return orders.flatMap((order) => {
    const correlation = { family, smoothness: order };
    const rangeFactor = effectiveRangeFactor(correlation);
    return ranges.map((range) => ({ correlation, rangeFactor, rangeKm: range }));
  });
}

export function coordinateCount(priors: Priors): number {
  const ranges = priors.range.kind === "grid" ? 0 : 1;
  return priors.variances.length + ranges + (priors.autoregressive ? priors.dynamicTerms : 0);
}

/**
 * Coordinates are log variances, but for the first two: log(σε² + ση²) and log(σε² / ση²). Where
 * the data fix only the sum, that straightens a curved ridge. The Jacobian is 1.
 */
export function varianceCoordinates([noise, field, ...others]: number[]): number[] {
  return [noise + field, noise / field, ...others].map(Math.log);
}

function varianceAt(position: ArrayLike<number>, index: number): number {
  if (index > 1) return Math.exp(position[index]);
  return Math.exp(position[0]) * logistic(index === 0 ? position[1] : -position[1]);
}

export function hyperparametersAt(
  priors: Priors,
  gridIndex: number,
  position: ArrayLike<number>,
): Hyperparameters {
  const { correlation, rangeFactor, rangeKm: gridRange } = priors.grid[gridIndex];
  const { range } = priors;
  const variances = { noise: 0, field: 0, spatial: 0, step: 0, start: 0 };
  let at = 0;
  for (const { name } of priors.variances) variances[name] = varianceAt(position, at++);
  let rangeKm = gridRange!;
  if (range.kind === "gamma") rangeKm = Math.exp(position[at++]);
  if (range.kind === "logUniform") {
    const [least, most] = range.values;
    rangeKm = least * (most / least) ** logistic(position[at++]);
  }
  const persistence: number[] = [];
  for (let term = 0; term < priors.dynamicTerms; term++) {
    persistence.push(priors.autoregressive ? logistic(position[at++]) : 1);
  }
  return {
    noiseVariance: variances.noise,
    fieldVariance: variances.field,
    spatialVariance: variances.spatial,
    stepVariance: variances.step,
    startVariance: variances.start,
    persistence,
    usualGap: priors.usualGap,
    correlation,
    rangeKm,
    decay: rangeFactor / rangeKm,
  };
}

/** The density of the coordinates, Jacobians included, up to a constant. */
export function logPrior(priors: Priors, gridIndex: number, position: Float64Array): number {
  let sum = 0;
  let at = 0;
  for (const { shape, scale } of priors.variances) {
    const variance = varianceAt(position, at++);
    sum -= shape * Math.log(variance) + scale / variance;
  }
  if (priors.range.kind === "gamma") {
    const [shape, rate] = priors.range.values;
    const decay = priors.grid[gridIndex].rangeFactor / Math.exp(position[at++]);
    sum += shape * Math.log(decay) - rate * decay;
  }
  // The rest are logits of uniform variables.
  for (; at < position.length; at++)
    sum += Math.log(logistic(position[at]) * logistic(-position[at]));
  return sum;
}

export function drawCoordinates(priors: Priors, gridIndex: number, rng: Rng): Float64Array {
  const position = varianceCoordinates(
    priors.variances.map(({ shape, scale }) => rng.inverseGamma(shape, scale)),
  );
  if (priors.range.kind === "gamma") {
    const [shape, rate] = priors.range.values;
    position.push(Math.log((priors.grid[gridIndex].rangeFactor * rate) / rng.gamma(shape)));
  }
  while (position.length < coordinateCount(priors)) position.push(logit(rng.uniform()));
  return Float64Array.from(position);
}

/** S among the stations. */
export function stationCorrelation(
  { distances, stations }: Design,
  { correlation, decay }: Hyperparameters,
  out?: Float64Array,
): Float64Array {
  const matrix = correlate(correlation, distances, decay, out);
  for (let at = 0; at < matrix.length; at += stations.length + 1) matrix[at] += JITTER;
  return matrix;
}

/** V = ση² S + σε² I */
export function responseCovariance(
  correlation: Float64Array,
  n: number,
  { fieldVariance, noiseVariance }: Hyperparameters,
  out: Float64Array,
): Float64Array {
  for (let at = 0; at < n * n; at++) out[at] = fieldVariance * correlation[at];
  for (let at = 0; at < n * n; at += n + 1) out[at] += noiseVariance;
  return out;
}
