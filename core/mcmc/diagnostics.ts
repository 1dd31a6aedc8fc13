// Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
import { joined } from "../linalg/vector.ts";
import { normalQuantile } from "../stats/special.ts";
import { mean, median, quantile, variance } from "../stats/summary.ts";

/** Each is NaN for a constant, or for chains too short to judge. */
export interface Diagnostics {
  rhat: number;
  essBulk: number;
  essTail: number;
}

const FEWEST_DRAWS = 12;

/** Rank-normalised split R-hat, and bulk and tail effective sizes, of equally long chains. */
export function diagnose(chains: readonly Float64Array[]): Diagnostics {
  if (chains[0].length < FEWEST_DRAWS) return { rhat: NaN, essBulk: NaN, essTail: NaN };
  const half = Math.floor(chains[0].length / 2);
  const split = joined(chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(-half)]));
  const all = joined(chains);
  const centre = median(all);
  const scores = normalScores(split);
  const folded = normalScores(split.map((x) => Math.abs(x - centre)));
  const tails = [0.05, 0.95].map((p) => {
    const cut = quantile(all, p);
    return effectiveSize(
      split.map((x) => Number(x <= cut)),
      half,
    );
  });
  return {
    rhat: Math.max(scaleReduction(scores, half), scaleReduction(folded, half) || 0),
    essBulk: effectiveSize(scores, half),
    essTail: Math.min(...tails),
  };
}

let scoreTable = new Float64Array(0);

/** Φ⁻¹((rank − 3/8) / (S + 1/4)), with ties at their average rank. */
function normalScores(values: Float64Array): Float64Array {
  const count = values.length;
  if (scoreTable.length !== 2 * count) {
    scoreTable = Float64Array.from({ length: 2 * count }, (_, twice) =>
      normalQuantile((twice / 2 + 5 / 8) / (count + 1 / 4)),
    );
  }
  const order = Int32Array.from(values.keys()).sort((i, j) => values[i] - values[j]);
  const scores = new Float64Array(count);
  for (let first = 0, last = 0; first < count; first = ++last) {
    while (last + 1 < count && values[order[last + 1]] === values[order[first]]) last++;
    for (let k = first; k <= last; k++) scores[order[k]] = scoreTable[first + last];
  }
  return scores;
}

function cut(values: Float64Array, length: number): Float64Array[] {
  return Array.from({ length: values.length / length }, (_, c) =>
    values.subarray(c * length, (c + 1) * length),
  );
}

function scaleReduction(values: Float64Array, length: number): number {
  const chains = cut(values, length);
  const within = mean(chains.map((chain) => variance(chain)));
  return Math.sqrt((length - 1) / length + variance(chains.map(mean)) / within);
}

/** Sums autocorrelations in pairs while they stay positive and falling (Geyer 1992). */
function effectiveSize(values: Float64Array, length: number): number {
  const means = cut(values, length).map(mean);
  const centred = values.map((x, i) => x - means[Math.floor(i / length)]);
  const autocovariance = (lag: number): number => {
    let sum = 0;
    for (let start = 0; start < centred.length; start += length) {
      for (let i = start + lag; i < start + length; i++) sum += centred[i] * centred[i - lag];
    }
    return sum / centred.length;
  };
  const within = (autocovariance(0) * length) / (length - 1);
  const total = autocovariance(0) + variance(means);
  if (!(total > 1e-30)) return NaN;
  const correlation = (lag: number): number => 1 - (within - autocovariance(lag)) / total;

  let even = 1;
  let pair = 1 + correlation(1);
  let ceiling = Infinity;
  let time = -1;
  for (let lag = 2; lag < length - 3 && pair > 0; lag += 2) {
    ceiling = Math.min(ceiling, pair);
    time += 2 * ceiling;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  if (even > 0 || pair >= 0) time += even;
  return values.length / Math.max(time, 1 / Math.log10(values.length));
}
