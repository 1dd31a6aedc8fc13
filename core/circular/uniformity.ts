// Classical statistics of uniformity. All but Rayleigh's take sorted angles in [0, 2π).
import { mean } from "../stats/summary.ts";
import { TURN } from "./angles.ts";
import { arcDistanceSums } from "./sample.ts";

const asProbability = (p: number): number => Math.min(1, Math.max(0, p));

function series(term: (m: number) => number): number {
  let sum = 0;
  for (let m = 1; m <= 100; m++) sum += term(m);
  return asProbability(2 * sum);
}

export function rayleighP(count: number, resultantLength: number): number {
  const z = count * resultantLength ** 2;
  if (count >= 50) return Math.exp(-z);
  const correction =
    1 +
    (2 * z - z * z) / (4 * count) -
    (24 * z - 132 * z ** 2 + 76 * z ** 3 - 9 * z ** 4) / (288 * count ** 2);
  // The expansion turns negative for a small, tight sample. Zar's (1999) approximation does not.
  if (correction > 0.01) return asProbability(Math.exp(-z) * correction);
  return Math.exp(Math.sqrt(1 + 4 * count + 4 * count * (count - z)) - 1 - 2 * count);
}

/** With Stephens' (1970) allowance for the sample's size. */
export function kuiper(sorted: Float64Array): number {
  const count = sorted.length;
  let above = -Infinity;
  let below = -Infinity;
  for (let k = 0; k < count; k++) {
    above = Math.max(above, (k + 1) / count - sorted[k] / TURN);
    below = Math.max(below, sorted[k] / TURN - k / count);
  }
  return (above + below) * (Math.sqrt(count) + 0.155 + 0.24 / Math.sqrt(count));
}

export function kuiperP(v: number): number {
  return v < 0.4 ? 1 : series((m) => (4 * (m * v) ** 2 - 1) * Math.exp(-2 * (m * v) ** 2));
}

/** U², with no allowance for size. */
export function watsonRaw(sorted: Float64Array): number {
  const count = sorted.length;
  const centre = mean(sorted) / TURN - 0.5;
  let sum = 1 / (12 * count);
  for (let k = 0; k < count; k++) sum += (sorted[k] / TURN - (k + 0.5) / count - centre) ** 2;
  return sum;
}

export function watson(sorted: Float64Array): number {
  const count = sorted.length;
  return (watsonRaw(sorted) - 0.1 / count + 0.1 / count ** 2) * (1 + 0.8 / count);
}

export function watsonP(u: number): number {
  return u < 0.003
    ? 1
    : series((m) => (m % 2 === 1 ? 1 : -1) * Math.exp(-2 * (m * Math.PI) ** 2 * u));
}

/** In degrees. */
export function raoSpacing(sorted: Float64Array): number {
  const even = TURN / sorted.length;
  let sum = Math.abs(sorted[0] + TURN - sorted[sorted.length - 1] - even);
  for (let k = 1; k < sorted.length; k++) sum += Math.abs(sorted[k] - sorted[k - 1] - even);
  return (180 * sum) / TURN;
}

export function ajne(sorted: Float64Array): number {
  return sorted.length / 4 - mean(arcDistanceSums(sorted)) / TURN;
}
