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
  const position = p * (values.length - 1);
  const rank = Math.floor(position);
  // Select so that the neighbour is sought on the shorter side.
  if (p < 0.5 && rank + 1 < values.length) {
    const above = select(values, rank + 1);
    let below = values[0];
    for (let i = 1; i <= rank; i++) if (values[i] > below) below = values[i];
    return below + (position - rank) * (above - below);
  }
  const below = select(values, rank);
  if (position === rank) return below;
  let above = values[rank + 1];
  for (let i = rank + 2; i < values.length; i++) if (values[i] < above) above = values[i];
  return below + (position - rank) * (above - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(Float64Array.from(values), 0.5);
}

/** Hoare's selection: smaller values end up before `rank`, and larger ones after it. */
function select(values: Float64Array, rank: number): number {
  let left = 0;
  let right = values.length - 1;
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

/** Mean, sd and 95 % interval of draws, which it reorders. */
export function summariseInPlace(draws: Float64Array): Interval {
  const centre = mean(draws);
  const sd = Math.sqrt(variance(draws, centre));
  return { mean: centre, sd, lower: quantile(draws, 0.025), upper: quantile(draws, 0.975) };
}

export function summarise(draws: ArrayLike<number>): Interval {
  return summariseInPlace(Float64Array.from(draws));
}
