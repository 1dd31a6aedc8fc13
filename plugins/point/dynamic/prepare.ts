import { InputError } from "../../../core/errors.ts";
import { ownTargets, type Column, type Dataset, type Targets } from "../../../core/plugin/data.ts";
import { selectSites } from "../../../core/spatial/sites.ts";
import { scaleOf, UNSCALED, type Scale } from "../../../core/stats/regression.ts";
import { median, present } from "../../../core/stats/summary.ts";
import { counted, listed } from "../../../core/wording.ts";
import { arrangeDates, type Dates } from "./dates.ts";
import type { Settings } from "./options.ts";
import { choosePriors, residualVariance, type Priors, type Spread } from "./priors.ts";
import { arrangeSpace, type Space } from "./space.ts";

/** With fewer observations at a date, its own variances would be mostly prior. */
const FEWEST_FOR_OWN_VARIANCES = 20;
const RESERVED_NAMES = ["intercept", "noiseVariance", "spatialVariance", "rangeKm"];

export interface Prepared {
  dates: Dates;
  /** The units that have data. The others are predicted as new places. */
  stations: number;
  /** Each unit's index among the stations, or −1. */
  stationOf: Int32Array;
  /** dates × stations; NaN at a gap. */
  response: Float64Array;
  /** "intercept", then the covariates. */
  terms: string[];
  /** Of each term. */
  scales: Scale[];
  /** dates × stations × terms, standardised. */
  design: Float64Array;
  spread: Spread;
  priors: Priors;
  space?: Space;
  /** Every cell of the data, for `simulate`. */
  cells: Targets;
  warnings: string[];
}

export function prepare(data: Dataset, settings: Settings): Prepared {
  const { times, columns, sites } = data;
  if (!sites) throw new InputError("The stations have no positions. Choose a layer of points.");
  const count = times.values.length;
  const kept = [...data.units.keys()].filter((unit) =>
    times.labels.some((_, t) => !Number.isNaN(data.response[t * data.units.length + unit])),
  );
  const stations = kept.length;
  const atStations = (values: Float64Array) =>
    Float64Array.from(
      { length: count * stations },
      (_, cell) => values[Math.floor(cell / stations) * data.units.length + kept[cell % stations]],
    );
  const response = atStations(data.response);
  const { centre, spread: sd } = scaleOf(data.variables[0], response);

  const covariates = columns.covariates.map(({ name, values }) => ({
    name: checkedName(name),
    values: atStations(values),
  }));
  const scales = covariates.map(({ name, values }) => {
    const used = values.filter((_, cell) => !Number.isNaN(response[cell]));
    const scale = scaleOf(name, used);
    return settings.priors === "paper" ? UNSCALED : scale;
  });
  const terms = ["intercept", ...covariates.map(({ name }) => name)];
  const design = buildDesign(covariates, scales, count, stations);
  const left = residualVariance(response, design, stations, terms.length);
  // Too few stations, or a perfect fit, would leave the priors with no scale.
  const spread = {
    mean: centre,
    variance: sd * sd,
    residualVariance: left > 1e-12 * sd * sd ? left : sd * sd,
  };

  const observed = times.labels.map(
    (_, t) => present(response.subarray(t * stations, (t + 1) * stations)).length,
  );
  const sparse = median(observed.filter(Boolean)) < FEWEST_FOR_OWN_VARIANCES;
  const shared = settings.variances ? settings.variances === "shared" : sparse;
  const dates = arrangeDates(times, observed, shared);
  const warnings = [...dateWarnings(dates), ...columns.covariates.flatMap(unknownCovariate)];
  const space = arrangeSpace(selectSites(sites, kept), count, settings, warnings);
  const stationOf = new Int32Array(data.units.length).fill(-1);
  for (const [station, unit] of kept.entries()) stationOf[unit] = station;
  return {
    dates,
    stations,
    stationOf,
    response,
    terms,
    scales: [UNSCALED, ...scales],
    design,
    spread,
    priors: choosePriors(settings.priors, spread, terms.length, space !== undefined),
    space,
    cells: ownTargets(data),
    warnings,
  };
}

function checkedName(name: string): string {
  if (!RESERVED_NAMES.includes(name)) return name;
  throw new InputError(
    `The covariate "${name}" has the name of one of the model's own parameters. Rename the field.`,
  );
}

/**
 * An unknown covariate takes the station's last known value, or its first. No observation depends on
 * that stand-in and no prediction uses it: it only steers the recentring step.
 */
function buildDesign(
  covariates: Column[],
  scales: Scale[],
  dates: number,
  stations: number,
): Float64Array {
  const terms = covariates.length + 1;
  const design = new Float64Array(dates * stations * terms).fill(1);
  for (const [j, { values }] of covariates.entries()) {
    for (let i = 0; i < stations; i++) {
      let first = i;
      while (Number.isNaN(values[first])) first += stations;
      let known = values[first];
      for (let cell = i; cell < values.length; cell += stations) {
        if (!Number.isNaN(values[cell])) known = values[cell];
        design[cell * terms + j + 1] = (known - scales[j].centre) / scales[j].spread;
      }
    }
  }
  return design;
}

function unknownCovariate({ name, values }: Column): string[] {
  const unknown = values.length - present(values).length;
  if (unknown === 0) return [];
  return [
    `"${name}" is unknown at ${counted(unknown, "gap")}, which cannot be filled without it. Add rows that give it there with an empty response, or take it from a raster.`,
  ];
}

function dateWarnings({ count, times, observed, gaps }: Dates): string[] {
  const warnings = [];
  const empty = times.labels.filter((_, t) => observed[t] === 0);
  if (count - empty.length === 1) {
    warnings.push(
      "Only one date has data, so this is a spatial regression, and nothing is known of change over time. Add dates before you trust a prediction for any other.",
    );
  } else if (empty.length > 0) {
    warnings.push(
      `There is no observation at ${counted(empty.length, "date")} (${listed(empty)}). Maps there rest on the other dates and miss whatever was unusual; add data if you have any.`,
    );
  }
  const late = times.labels.filter((_, t) => gaps[t] > 1.5);
  if (late.length > 0) {
    warnings.push(
      `The step to ${listed(late)} is longer than usual, and allows more change in proportion. To map a skipped date, add rows for it with an empty response.`,
    );
  }
  return warnings;
}
