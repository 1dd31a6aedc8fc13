// Slopes and weights given the completed table, with the area effects integrated out. On a complete
// table S'S = I, so each basis function's weights are a small series of their own: the cost is one
// matrix product, and nothing is cubic in the rank. A time at which a variable has no data is left
// out of its table, since imputing it would only hold the weights still.
import { BandedMatrix } from "../../../core/linalg/banded.ts";
import { cholesky, invert } from "../../../core/linalg/cholesky.ts";
import { gram, identity, multiplier, transpose } from "../../../core/linalg/product.ts";
import { addScaled, dot } from "../../../core/linalg/vector.ts";
import { drawFromPrecision } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { MOST_PERSISTENT, addTrendPrior, logPersistenceTerm, seriesPrecision } from "./dynamics.ts";
import { hasPersistence } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import type { State } from "./state.ts";
import { type Variable, smallestErrorVariance } from "./variable.ts";

/** An area's errors over its observed times have covariance Ω = noise · I + σ²_α 11'. */
interface Errors {
  times: number[];
  noise: number;
  /** Ω⁻¹ = (I − shared · 11') / noise */
  shared: number;
}

interface Series {
  /** Ordered times × variables. Its border holds s'α, which is drawn and thrown away. */
  precision: BandedMatrix;
  linear: Float64Array;
  /** slopes × size: how the series is tied to each slope. */
  ties: Float64Array;
}

/** In this order. Only the last draws the weights; the two before it integrate them out. */
export interface CentredSteps {
  projectTable(state: State): void;
  drawSlopes(state: State, rng: Rng): void;
  drawPersistence(state: State, rng: Rng): void;
  drawWeights(state: State, rng: Rng): void;
}

export function centredSteps(model: Prepared): CentredSteps {
  const { variables, terms, areaCount, timeCount, basis } = model;
  const count = variables.length;
  const width = 1 + basis.rank;
  const length = count * timeCount;
  const slopeCount = count * terms.length;
  const cells = timeCount * areaCount;
  const project = multiplier(transpose(basis.functions, areaCount, width), width, areaCount);
  const projectedTerms = terms.map((term) => project(term.values, timeCount, { transposeB: true }));
  const termProducts = variables.map((variable) => productsOfTerms(model, variable));
  const floors = variables.map(smallestErrorVariance);
  const weighted = new Float64Array(count * cells);
  const projected = new Float64Array(width * length);
  const size = length + count;
  let [series, proposed] = [0, 1].map(() =>
    Array.from({ length: width }, (): Series => ({
      precision: new BandedMatrix(length, 2 * count - 1, count),
      linear: new Float64Array(size),
      ties: new Float64Array(slopeCount * size),
    })),
  );
  let errors: Errors[] = [];

  /** Factors each series' precision P = L L', and sets `linear` and `ties` to L⁻¹ times themselves. */
  function factorSeries(into: Series[], state: State, rho: number): void {
    const { diagonal, beside } = seriesPrecision(rho, timeCount);
    const between = invert(cholesky(state.fieldCovariance, count), count);
    const term = new Float64Array(timeCount);
    for (let j = 0; j < width; j++) {
      const { precision, linear, ties } = into[j];
      precision.clear();
      if (j === 0) addTrendPrior(model, state, precision);
      for (let t = 0; t < timeCount && j > 0; t++) {
        const row = t * count;
        precision.addBlock(row, row, between, count, count, basis.precisions[j] * diagonal[t]);
        if (t > 0)
          precision.addBlock(row, row - count, between, count, count, basis.precisions[j] * beside);
      }
      linear.fill(0);
      for (let l = 0; l < count; l++) {
        const { times, noise } = errors[l];
        const { hasAreaEffect } = variables[l];
        const border = length + l;
        precision.add(
          border,
          border,
          hasAreaEffect ? times.length / noise + 1 / state.areaVariances[l] : 1,
        );
        for (const t of times) {
          precision.add(t * count + l, t * count + l, 1 / noise);
          if (hasAreaEffect) precision.add(border, t * count + l, 1 / noise);
          linear[t * count + l] = projected[j * length + l * timeCount + t];
        }
      }
      precision.factor();
      precision.solveLower(linear);
      for (let slope = 0; slope < slopeCount; slope++) {
        const l = Math.floor(slope / terms.length);
        weigh(errors[l], projectedTerms[slope % terms.length].subarray(j * timeCount), 1, term);
        const tie = ties.subarray(slope * size, (slope + 1) * size).fill(0);
        for (const t of errors[l].times) tie[t * count + l] = term[t];
        precision.solveLower(tie);
      }
    }
  }

  /** β with η integrated out too, by the Schur complement, so that the two cannot hold each other. */
  function drawSlopes(state: State, rng: Rng): void {
    if (slopeCount === 0) return;
    const precision = identity(slopeCount, 1 / model.settings.coefficientVariance);
    const { slopes } = state;
    for (let l = 0; l < count; l++) {
      const { within, between } = termProducts[l];
      const first = l * terms.length;
      for (let a = 0; a < terms.length; a++) {
        slopes[first + a] = dot(terms[a].values, weighted, cells, 0, l * cells);
        for (let b = 0, at = a * terms.length; b < terms.length; b++, at++) {
          precision[(first + a) * slopeCount + first + b] +=
            (within[at] - errors[l].shared * between[at]) / errors[l].noise;
        }
      }
    }
    for (const { linear, ties } of series) {
      gram(ties, slopeCount, size, { scale: -1, out: precision, add: true });
      for (let slope = 0; slope < slopeCount; slope++)
        slopes[slope] -= dot(ties, linear, size, slope * size);
    }
    drawFromPrecision(cholesky(precision, slopeCount), slopeCount, slopes, rng);
    takeOutSlopes(series, slopes);
  }

  /** A Metropolis step on atanh ρ. Given the weights, ρ hardly moves when the data say little of them. */
  function drawPersistence(state: State, rng: Rng): void {
    if (!hasPersistence(model)) return;
    const current = state.persistence[0];
    const stride = (4 / Math.sqrt(basis.rank * length)) * Math.exp(0.7 * rng.normal());
    const moved = Math.atanh(current) + stride * rng.normal();
    if (Math.abs(moved) >= MOST_PERSISTENT) return;
    const rho = Math.tanh(moved);
    factorSeries(proposed, state, rho);
    takeOutSlopes(proposed, state.slopes);
    const logRatio =
      logPersistenceTerm(model, rho) +
      logIntegral(proposed) -
      logPersistenceTerm(model, current) -
      logIntegral(series);
    if (!(logRatio > -rng.exponential())) return;
    state.persistence[0] = rho;
    [series, proposed] = [proposed, series];
  }

  function drawWeights(state: State, rng: Rng): void {
    for (let j = 0; j < width; j++) {
      const { precision, linear } = series[j];
      for (let at = 0; at < size; at++) linear[at] += rng.normal();
      precision.solveUpper(linear);
      for (let l = 0, at = j * length; l < count; l++) {
        for (let t = 0; t < timeCount; t++) state.weights[at++] = linear[t * count + l];
      }
    }
  }

  function projectTable(state: State): void {
    errors = variables.map(({ observedTimes: times, hasAreaEffect }, l): Errors => {
      const noise = state.fineVariances[l] + floors[l];
      return {
        times,
        noise,
        shared: hasAreaEffect ? 1 / (times.length + noise / state.areaVariances[l]) : 0,
      };
    });
    for (let l = 0; l < count; l++)
      weigh(
        errors[l],
        state.completed.subarray(l * cells),
        areaCount,
        weighted.subarray(l * cells),
      );
    project(weighted, length, { transposeB: true, out: projected });
    factorSeries(series, state, state.persistence[0]);
  }

  return { projectTable, drawSlopes, drawPersistence, drawWeights };
}

function takeOutSlopes(series: Series[], slopes: Float64Array): void {
  for (const { linear, ties } of series) {
    for (let k = 0; k < slopes.length; k++)
      addScaled(linear, -slopes[k], ties, linear.length, 0, k * linear.length);
  }
}

/** log ∫ exp(h'η − ½ η'Pη) dη over all series, but for a constant. */
function logIntegral(series: Series[]): number {
  return series.reduce(
    (sum, { precision, linear }) => sum + (dot(linear, linear) - precision.logDeterminant()) / 2,
    0,
  );
}

/** out ← Ω⁻¹ X at the observed times, where X is times × columns. */
function weigh(
  { times, noise, shared }: Errors,
  table: Float64Array,
  columns: number,
  out: Float64Array,
): void {
  const sums = new Float64Array(columns);
  for (const t of times) addScaled(sums, shared, table, columns, 0, t * columns);
  const precision = 1 / noise;
  for (const t of times) {
    for (let i = 0, at = t * columns; i < columns; i++, at++)
      out[at] = precision * (table[at] - sums[i]);
  }
}

/** The two parts of X'Ω⁻¹X: products of the terms, and products of their sums over time. */
function productsOfTerms(
  { terms, areaCount }: Prepared,
  { observedTimes }: Variable,
): { within: Float64Array; between: Float64Array } {
  const within = new Float64Array(terms.length ** 2);
  const sums = new Float64Array(terms.length * areaCount);
  const slice = new Float64Array(sums.length);
  if (terms.length === 0) return { within, between: within };
  for (const t of observedTimes) {
    for (const [k, term] of terms.entries())
      slice.set(term.values.subarray(t * areaCount, (t + 1) * areaCount), k * areaCount);
    gram(slice, terms.length, areaCount, { out: within, add: true });
    addScaled(sums, 1, slice);
  }
  return { within, between: gram(sums, terms.length, areaCount) };
}
