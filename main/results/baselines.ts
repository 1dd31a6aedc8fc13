// What one would guess with no model. Each is on the model's scale, and NaN where it has no guess.
import Flatbush from "flatbush";
import { resultant, wrap } from "../../core/circular/angles.ts";
import type { Dataset } from "../../core/plugin/data.ts";
import { distancesKm, selectSites } from "../../core/spatial/sites.ts";
import { mean } from "../../core/stats/summary.ts";

type Guess = (cell: number) => number;

/** The mean of each group of observed cells; for angles, the mean direction. */
function meansBy(values: Float64Array, groupOf: (cell: number) => number, isAngle: boolean): Guess {
  const sums = new Map<number, [number, number]>();
  values.forEach((value, cell) => {
    if (Number.isNaN(value)) return;
    const [along, across] = sums.get(groupOf(cell)) ?? [0, 0];
    sums.set(
      groupOf(cell),
      isAngle ? [along + Math.sin(value), across + Math.cos(value)] : [along + value, across + 1],
    );
  });
  return (cell) => {
    const [along, across] = sums.get(groupOf(cell)) ?? [NaN, NaN];
    return isAngle ? Math.atan2(along, across) : along / across;
  };
}

const orElse = (value: number, fallback: number): number =>
  Number.isNaN(value) ? fallback : value;

/** Longitudes from their mean, so that the antimeridian does not part neighbours. */
function aboutTheirMiddle(longitudes: Float64Array): Float64Array {
  const radians = longitudes.map((each) => (each * Math.PI) / 180);
  const { direction } = resultant(radians);
  return radians.map((each) => (wrap(each - direction) * 180) / Math.PI);
}

export function baselines({
  response,
  units,
  times,
  sites,
  angles,
}: Dataset): Record<string, Guess> {
  const count = units.length;
  const panel = count * times.values.length;
  const isAngle = angles !== undefined;
  const overall = meansBy(response, (cell) => Math.floor(cell / panel), isAngle);
  const byTime = meansBy(response, (cell) => Math.floor(cell / count), isAngle);
  const residuals = response.map((value, cell) => value - byTime(cell));
  const byUnit = meansBy(
    residuals,
    (cell) => Math.floor(cell / panel) * count + (cell % count),
    isAngle,
  );
  const guesses: Record<string, Guess> = { mean: overall };
  if (panel > count) {
    guesses.unitAndTimeMeans = (cell) =>
      orElse(byTime(cell), overall(cell)) + orElse(byUnit(cell), 0);
    guesses.lastValue = (cell) => {
      const start = cell - (cell % panel);
      let earlier = cell - count;
      while (earlier >= start && Number.isNaN(response[earlier])) earlier -= count;
      return earlier >= start ? response[earlier] : NaN;
    };
  }
  if (!sites) return guesses;

  const stretch = sites.surface === "sphere" ? Math.cos((mean(sites.y) * Math.PI) / 180) : 1;
  const x = (sites.surface === "sphere" ? aboutTheirMiddle(sites.x) : sites.x).map(
    (each) => stretch * each,
  );
  const index = new Flatbush(count);
  for (let unit = 0; unit < count; unit++) index.add(x[unit], sites.y[unit]);
  index.finish();
  // The index measures on a flat map, so it offers a few candidates and true distance picks one.
  const CANDIDATES = 8;
  guesses.nearest = (cell) => {
    if (Number.isNaN(byTime(cell))) return NaN;
    const unit = cell % count;
    const isObserved = (other: number): boolean => !Number.isNaN(response[cell - unit + other]);
    const near = index.neighbors(x[unit], sites.y[unit], CANDIDATES, Infinity, isObserved);
    const distances = distancesKm(selectSites(sites, [unit]), selectSites(sites, near));
    return response[cell - unit + near[distances.indexOf(Math.min(...distances))]];
  };
  return guesses;
}
