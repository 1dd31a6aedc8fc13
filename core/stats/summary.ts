export interface Interval {
  mean: number;
  sd: number;
  /** The central 95 % interval. */
  lower: number;
  upper: number;
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** With divisor n − 1. */
export function variance(values: ArrayLike<number>, centre = mean(values)): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return sum / (values.length - 1);
}

/** The values that are present: missing ones are NaN. */
export function present(values: Float64Array): Float64Array {
  return values.filter((value) => !Number.isNaN(value));
}

/** Interpolates between order statistics, as R's default does. Reorders `values`. */
export function quantile(values: Float64Array, p: number): number {
  const count = values.length;
  const position = p * (count - 1);
  return position < count - 1 ? atRank(values, count, position) : select(values, count, count - 1);
}

/** The value at a fractional rank, short of the last, among the first `count`. */
function atRank(values: Float64Array, count: number, position: number): number {
  const rank = Math.floor(position);
  const above = select(values, count, rank + 1);
  let below = values[0];
  for (let i = 1; i <= rank; i++) if (values[i] > below) below = values[i];
  return below + (position - rank) * (above - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(Float64Array.from(values), 0.5);
}

/** Hoare's selection: smaller values end up before `rank`, and larger ones after it. */
function select(values: Float64Array, count: number, rank: number): number {
  let left = 0;
  let right = count - 1;
  while (left < right) {
    const pivot = values[rank];
    let i = left;
    let j = right;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank) left = i;
    if (rank < i) right = j;
  }
  return values[rank];
}

const TAIL = 0.025;
/** Draws this many sd from the mean are the only candidates for a limit: about 8 % of each side. */
const CANDIDATES = 1.4;
let lows = new Float64Array(0);
let highs = new Float64Array(0);

/** Mean, sd and 95 % interval of draws, which it may reorder. It runs for every cell of a map. */
export function summariseInPlace(draws: Float64Array): Interval {
  const count = draws.length;
  const origin = draws[0];
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < count; i++) {
    const offset = draws[i] - origin;
    sum += offset;
    squares += offset * offset;
  }
  const centre = origin + sum / count;
  const sd = Math.sqrt(Math.max(0, squares - (sum * sum) / count) / (count - 1));

  if (lows.length < count) [lows, highs] = [new Float64Array(count), new Float64Array(count)];
  const reach = CANDIDATES * sd;
  let low = 0;
  let high = 0;
  // Always stored, and only sometimes counted: a branch here would be mispredicted.
  for (let i = 0; i < count; i++) {
    const draw = draws[i];
    lows[low] = draw;
    highs[high] = -draw;
    low += +(draw < centre - reach);
    high += +(draw > centre + reach);
  }
  const position = TAIL * (count - 1);
  const lower = low > position + 1 ? atRank(lows, low, position) : quantile(draws, TAIL);
  const upper = high > position + 1 ? -atRank(highs, high, position) : quantile(draws, 1 - TAIL);
  return { mean: centre, sd, lower, upper };
}

export function summarise(draws: ArrayLike<number>): Interval {
  return summariseInPlace(Float64Array.from(draws));
}
