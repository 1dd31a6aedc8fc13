// The Matérn correlation for a smoothness ν that changes at every step of a sampler. It is a mixture
// of Gaussians, M(x) = ∫ exp(−e^(y − t)) exp(νt − eᵗ) dt / Γ(ν) with y = log(x²/4). That is a
// convolution, so the trapezoid rule tabulates it with no special function, to about 10⁻¹¹.
import { logGamma } from "../stats/special.ts";

const STEP = 0.21;
const NODES_PER_STEP = 7;
const SPACING = STEP / NODES_PER_STEP;
/** The mixture has no weight above this t, for ν up to 10. */
const TOP = 4.2;
/** The table runs down from this y, where M is zero, for this many nodes. */
const HIGHEST = 8.4;
const NODES = 3000;
/** exp(−e^(y − t)) is zero when y − t exceeds this many nodes. */
const REACH = 125;
const OFFSET = Math.round((HIGHEST - TOP) / SPACING);

const kernel = Float64Array.from({ length: NODES + REACH }, (_, k) =>
  Math.exp(-Math.exp((REACH - k) * SPACING)),
);
const table = new Float64Array(NODES);

/** The weights of t = TOP, TOP − STEP, … */
function mixture(smoothness: number, count: number): Float64Array {
  const logConstant = Math.log(STEP) - logGamma(smoothness);
  const weights = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const t = TOP - k * STEP;
    weights[k] = Math.exp(logConstant + smoothness * t - Math.exp(t));
  }
  return weights;
}

/** Replaces each log x with M(x). */
export function maternOfLogs(smoothness: number, values: Float64Array): Float64Array {
  const nodeAt = (logX: number): number => (HIGHEST - 2 * (logX - Math.LN2)) / SPACING;
  let least = Infinity;
  for (let i = 0; i < values.length; i++)
    if (values[i] < least && values[i] > -Infinity) least = values[i];
  const nodes = Math.max(0, Math.min(NODES, Math.ceil(nodeAt(least)) + 4));
  const weights = mixture(smoothness, Math.ceil((nodes + REACH) / NODES_PER_STEP));
  for (let node = 0; node < nodes; node++) {
    let sum = 0;
    for (let k = 0, at = node + REACH - OFFSET; at >= 0; k++, at -= NODES_PER_STEP)
      sum += weights[k] * kernel[at];
    table[node] = sum;
  }
  for (let i = 0; i < values.length; i++) {
    const position = nodeAt(values[i]);
    if (position >= NODES - 4) values[i] = 1;
    else values[i] = position < 2 ? 0 : interpolate(position);
  }
  return values;
}

/** Lagrange's polynomial through six nodes. */
function interpolate(position: number): number {
  const at = position | 0;
  const t = position - at;
  const low = (t + 2) * (t + 1);
  const middle = t * (t - 1);
  const high = (t - 2) * (t - 3);
  return (
    (middle * high * (5 * (t + 2) * table[at - 1] - (t + 1) * table[at - 2]) +
      low * high * 10 * (t * table[at + 1] - (t - 1) * table[at]) +
      low * middle * ((t - 2) * table[at + 3] - 5 * (t - 3) * table[at + 2])) *
    (1 / 120)
  );
}

/** The x at which M(x) = 0.05, by Newton's method on log M. */
export function maternReach(smoothness: number): number {
  const weights = mixture(smoothness, 70);
  let square = 2 + 3 * smoothness;
  for (let change = Infinity; Math.abs(change) > 1e-9;) {
    let [value, slope] = [0, 0];
    for (let k = 0, rate = square * Math.exp(-TOP); rate < 40; k++, rate *= Math.exp(STEP)) {
      const term = weights[k] * Math.exp(-rate);
      value += term;
      slope += term * rate;
    }
    change = (Math.log(value / 0.05) * value) / slope;
    square *= Math.exp(change);
  }
  return 2 * Math.sqrt(square);
}
