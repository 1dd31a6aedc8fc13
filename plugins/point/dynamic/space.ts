// The spatial side of the model: which system is fitted, and on which knots.
import { InputError } from "../../../core/errors.ts";
import type { Correlation } from "../../../core/spatial/correlation.ts";
import { distinctSites, placeKnots } from "../../../core/spatial/knots.ts";
import { distancesKm, selectSites, type Sites } from "../../../core/spatial/sites.ts";
import { counted } from "../../../core/wording.ts";
import type { Settings } from "./options.ts";
import { chooseRangePrior, type RangePrior } from "./priors.ts";

const MOST_STATIONS_EXACT = 100;
const MOST_KNOTS = 50;
/** The exact filter keeps two stations × stations matrices for each date. */
const MOST_FILTER_BYTES = 2 ** 30;

export interface Space {
  fullRank: boolean;
  /** The stations that have data. */
  stations: Sites;
  /** At full rank, the stations themselves. */
  knots: Sites;
  correlation: Correlation;
  range: RangePrior;
}

/** Undefined for the non-spatial system. */
export function arrangeSpace(
  stations: Sites,
  dates: number,
  settings: Settings,
  warnings: string[],
): Space | undefined {
  const count = stations.x.length;
  const small = settings.knots === undefined && count <= MOST_STATIONS_EXACT;
  const system = settings.spatial ?? (small ? "full" : "knots");
  if (system !== "knots" && settings.knots !== undefined) {
    warnings.push(
      `The option "knots" was not used, because "spatial" is "${system}". Set "spatial" to "knots" to use it.`,
    );
  }
  if (system === "none") return undefined;
  const places = distinctSites(stations);
  if (places.x.length < 2) {
    throw new InputError(
      `All the observations are at one place, so no spatial pattern can be learnt. Check the coordinates, or set the option "spatial" to "none".`,
    );
  }
  const fullRank = system === "full";
  if (fullRank && 16 * dates * count * count > MOST_FILTER_BYTES) {
    throw new InputError(
      `An exact fit of ${counted(count, "station")} at ${counted(dates, "date")} needs over 1 GB. Set the option "spatial" to "knots".`,
    );
  }
  const correlation = { family: settings.correlation, smoothness: settings.smoothness };
  return {
    fullRank,
    stations,
    knots: fullRank ? stations : chooseKnots(places, settings, warnings),
    correlation,
    range: chooseRangePrior(settings, correlation, greatestDistanceKm(places)),
  };
}

function chooseKnots(places: Sites, settings: Settings, warnings: string[]): Sites {
  const { knots = Math.min(MOST_KNOTS, Math.ceil(places.x.length / 4)) } = settings;
  if (typeof knots === "number") {
    if (knots > places.x.length) {
      warnings.push(
        `${counted(knots, "knot")} were asked for, but the observations are at only ${counted(places.x.length, "place")}, so fewer were used. Set "spatial" to "full" for the exact model.`,
      );
    }
    return placeKnots(places, Math.min(knots, places.x.length), settings.knotPlacement);
  }
  if (knots.x.length === 0) {
    throw new InputError(`The layer of knots has no points. Choose another, or give a number.`);
  }
  const nearestKm = distancesKm(knots, places).reduce((least, km) => Math.min(least, km));
  if (nearestKm > greatestDistanceKm(places)) {
    throw new InputError(
      `The nearest knot is ${Math.round(nearestKm)} km from any station, more than the network is wide. Check the coordinate system of the layer of knots, or give a number.`,
    );
  }
  return distinctSites(knots);
}

/** A row at a time, since a large network's table of distances would not fit in memory. */
function greatestDistanceKm(sites: Sites): number {
  let greatest = 0;
  for (const i of sites.x.keys()) {
    for (const km of distancesKm(selectSites(sites, [i]), sites)) greatest = Math.max(greatest, km);
  }
  return greatest;
}
