// Places in space and time, and Gneiting's (2002) correlation between them.
import { exponential } from "../linalg/vector.ts";
import { maternOfLogs, maternReach } from "./matern.ts";
import { type Sites, cartesian } from "./sites.ts";

/** Four numbers a place: three coordinates in km, then the time. */
export type Places = Float64Array;

/** Every site at every time, times × sites, or only the given cells of that array. */
export function placesOf(sites: Sites, times: Float64Array, cells?: ArrayLike<number>): Places {
  const count = sites.x.length;
  const points = cartesian(sites);
  const places = new Float64Array(4 * (cells?.length ?? count * times.length));
  for (let i = 0; 4 * i < places.length; i++) {
    const cell = cells ? cells[i] : i;
    for (let k = 0; k < 3; k++) places[4 * i + k] = points[3 * (cell % count) + k];
    places[4 * i + 3] = times[Math.floor(cell / count)];
  }
  return places;
}

/** In a straight line: along the sphere, smooth correlations would not be positive definite. */
export function kmApart(places: Places, i: number, j: number): number {
  let sum = 0;
  for (let k = 0; k < 3; k++) sum += (places[4 * i + k] - places[4 * j + k]) ** 2;
  return Math.sqrt(sum);
}

/** The distinct (distance, lag) among many pairs, grouped by lag, so that each is evaluated once. */
export interface Separations {
  lags: Float64Array;
  /** Lag k owns the distances from starts[k] up to starts[k + 1]. */
  starts: Int32Array;
  km: Float64Array;
  logKm: Float64Array;
  /** Each pair's index among the distances. */
  ofPair: Int32Array;
}

/** Distances that agree to this many parts in a kilometre are one distance. */
const PARTS_PER_KM = 1e9;

/** `list` must call `add` for each of the `count` pairs, in order. */
export function separationsOf(
  places: Places,
  count: number,
  list: (add: (i: number, j: number) => void) => void,
): Separations {
  const byLag = new Map<number, { index: number; distances: Map<number, number> }>();
  const ofPair = new Int32Array(count);
  const lagOfPair = new Int32Array(count);
  let pair = 0;
  list((i, j) => {
    const lag = Math.abs(places[4 * i + 3] - places[4 * j + 3]);
    let group = byLag.get(lag);
    if (!group) byLag.set(lag, (group = { index: byLag.size, distances: new Map() }));
    const key = Math.round(kmApart(places, i, j) * PARTS_PER_KM);
    let index = group.distances.get(key);
    if (index === undefined) group.distances.set(key, (index = group.distances.size));
    lagOfPair[pair] = group.index;
    ofPair[pair++] = index;
  });
  const starts = new Int32Array(byLag.size + 1);
  for (const { index, distances } of byLag.values())
    starts[index + 1] = starts[index] + distances.size;
  const km = new Float64Array(starts[byLag.size]);
  for (const { index, distances } of byLag.values())
    distances.forEach((at, key) => (km[starts[index] + at] = key / PARTS_PER_KM));
  for (pair = 0; pair < count; pair++) ofPair[pair] += starts[lagOfPair[pair]];
  return { lags: Float64Array.from(byLag.keys()), starts, km, logKm: km.map(Math.log), ofPair };
}

/**
 * ρ(h, u) = f(decay · h / ψ^(β/2)) / ψ, with ψ = 1 + (u / halfLife)^(2α). f(x) is exp(−x^(2γ)), or
 * the Matérn function if `smoothness` is given. At one time, ρ = f(decay · h).
 */
export interface SpaceTimeCorrelation {
  decayPerKm: number;
  /** γ in (0, 1]: ½ is the exponential, and 1 the Gaussian. */
  spaceExponent: number;
  smoothness?: number;
  /** The lag at which one place's correlation with itself falls to a half. */
  halfLife: number;
  /** α in (0, 1]. */
  timeExponent: number;
  /** β in [0, 1]: 0 is separable. */
  interaction: number;
}

/** decay × the distance at which the correlation at one time falls to 0.05. */
export function reachOf(spaceExponent: number, smoothness?: number): number {
  return smoothness === undefined ? Math.log(20) ** (0.5 / spaceExponent) : maternReach(smoothness);
}

/** The correlation at each distinct separation. */
export function correlateSeparations(
  correlation: SpaceTimeCorrelation,
  { lags, starts, km, logKm }: Separations,
  out: Float64Array = new Float64Array(km.length),
): Float64Array {
  const { decayPerKm, spaceExponent, smoothness, halfLife, timeExponent, interaction } =
    correlation;
  const psi = lags.map((lag) => 1 + (lag / halfLife) ** (2 * timeExponent));
  for (let k = 0; k < lags.length; k++) {
    const logDecay = Math.log(decayPerKm) - (interaction / 2) * Math.log(psi[k]);
    for (let at = starts[k]; at < starts[k + 1]; at++) out[at] = logKm[at] + logDecay;
  }
  if (smoothness === undefined) exponential(exponential(out, 2 * spaceExponent, out), -1, out);
  else maternOfLogs(smoothness, out);
  for (let k = 0; k < lags.length; k++) {
    if (lags[k] > 0) for (let at = starts[k]; at < starts[k + 1]; at++) out[at] /= psi[k];
  }
  return out;
}
