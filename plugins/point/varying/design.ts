// The observed part of the data, scaled and ordered for the likelihood. Stations and times with no
// observation are left out of it, and only predicted.
import { InputError } from "../../../core/errors.ts";
import { gram } from "../../../core/linalg/product.ts";
import {
  type Dataset,
  type Targets,
  type Transform,
  ownTargets,
} from "../../../core/plugin/data.ts";
import { type Sites, distancesKm, selectSites } from "../../../core/spatial/sites.ts";
import { type Scale, UNSCALED, scaleOf } from "../../../core/stats/regression.ts";
import { counted } from "../../../core/wording.ts";
import { phaseOf } from "./dynamics.ts";
import { INTERCEPT, type Settings } from "./options.ts";
import { type Pattern, groupByGaps } from "./patterns.ts";

/** The intercept, or a covariate. */
export interface Term extends Scale {
  name: string;
}

export interface Design {
  /** The intercept, then the covariates. */
  terms: Term[];
  /** Indices of the terms that have a constant part α, a part β(s), and a part b(t). */
  constant: number[];
  spatial: number[];
  dynamic: number[];
  response: Term;
  /** The observed units' indices, names and places. */
  stations: number[];
  stationNames: string[];
  sites: Sites;
  distances: Float64Array;
  extentKm: number;
  /** The observed times' indices, pattern after pattern. */
  dates: number[];
  patterns: Pattern[];
  /** dates × (terms, then the response) × stations, scaled. Zero at gaps, but for the intercept. */
  rows: Float64Array;
  cycleLength?: number;
  /** The observed times or places in the cycle, increasing, and each date's index among them. */
  phases: number[];
  phaseIndices: number[];
  step: string;
  transform: Transform;
  /** Every cell of the data. */
  cells: Targets;
}

const MOST_STATIONS = 2000;

export function designOf(data: Dataset, settings: Settings): Design {
  const units = data.units.length;
  const seen = (t: number, unit: number): boolean => !Number.isNaN(data.response[t * units + unit]);
  const times = [...data.times.values.keys()];
  const stations = [...data.units.keys()].filter((unit) => times.some((t) => seen(t, unit)));
  const places = placesOf(data, stations);
  const { terms, response, ...parts } = termsOf(data, settings);
  const { dates, patterns } = groupByGaps(times, stations, seen);

  const n = stations.length;
  const scales = [...terms, response];
  const sources = [...data.columns.covariates.map((column) => column.values), data.response];
  const rows = new Float64Array(dates.length * scales.length * n);
  for (const [date, t] of dates.entries()) {
    const first = date * scales.length * n;
    rows.fill(1, first, first + n);
    for (const [k, values] of sources.entries()) {
      const { centre, spread } = scales[k + 1];
      for (const [i, unit] of stations.entries()) {
        if (seen(t, unit))
          rows[first + (k + 1) * n + i] = (values[t * units + unit] - centre) / spread;
      }
    }
  }

  const { cycleLength } = settings;
  const datePhases = dates.map((t) => phaseOf(data.times.values[t], cycleLength));
  const phases = [...new Set(datePhases)].sort((a, b) => a - b);
  const indexOfPhase = new Map(phases.map((phase, index) => [phase, index]));
  const design = {
    terms,
    response,
    ...parts,
    stations,
    ...places,
    dates,
    patterns,
    rows,
    cycleLength,
    phases,
    phaseIndices: datePhases.map((phase) => indexOfPhase.get(phase)!),
    step: data.times.step,
    transform: data.transform,
    cells: ownTargets(data),
  };
  refuseCollinear(design);
  return design;
}

function placesOf(data: Dataset, stations: number[]) {
  if (stations.length > MOST_STATIONS) {
    throw new InputError(
      `${counted(stations.length, "station")} have observations, and this model takes at most ${counted(MOST_STATIONS, "station")}. Fit a smaller region, or use point.dynamic with knots.`,
    );
  }
  const sites = selectSites(data.sites!, stations);
  const distances = distancesKm(sites);
  const extentKm = distances.reduce((most, distance) => Math.max(most, distance), 0);
  if (extentKm === 0) {
    throw new InputError(
      "The observations come from fewer than two places, so they say nothing of variation in space. Add stations elsewhere, or check the coordinates and the held-out rows.",
    );
  }
  return { stationNames: stations.map((unit) => data.units[unit]), sites, distances, extentKm };
}

function termsOf(data: Dataset, settings: Settings) {
  const { covariates } = data.columns;
  const names = [INTERCEPT, ...covariates.map((column) => column.name)];
  if (names.lastIndexOf(INTERCEPT) > 0) {
    throw new InputError(`A covariate is named "${INTERCEPT}", as the model's own is. Rename it.`);
  }
  const all = [...names.keys()];
  const constant = all.filter((k) => !settings.withoutConstant.includes(names[k]));
  const spatial = all.filter((k) => settings.varyInSpace.includes(names[k]));
  const dynamic = all.filter((k) => settings.varyInTime.includes(names[k]));
  const idle = all.find((k) => k > 0 && ![...constant, ...spatial, ...dynamic].includes(k));
  if (idle !== undefined) {
    throw new InputError(
      `"${names[idle]}" has no constant part and varies in neither space nor time, so it has no effect. Take it out of "withoutConstant", or out of the covariates.`,
    );
  }
  if (settings.cycleLength !== undefined && dynamic.length === 0) {
    throw new InputError(
      `"cycleLength" repeats the effects that vary in time, and there are none. Name one in "varyInTime", or leave "cycleLength" out.`,
    );
  }
  const scaled = (name: string, values: Float64Array): Term => {
    const fitted = values.filter((_, cell) => !Number.isNaN(data.response[cell]));
    const { centre, spread } = scaleOf(name, fitted);
    if (settings.priors === "paper") return { name, ...UNSCALED };
    // Only a constant intercept can take up what centring removes.
    if (constant.includes(0)) return { name, centre, spread };
    return { name, centre: 0, spread: Math.hypot(centre, spread) };
  };
  const response = scaled(data.variables[0], data.response);
  const terms = [
    { name: INTERCEPT, ...UNSCALED },
    ...covariates.map(({ name, values }) => scaled(name, values)),
  ];
  return { terms, response, constant, spatial, dynamic };
}

/** Some of the terms (or, one past them, the response) as columns × observed cells. */
export function observedColumns(design: Design, columns: number[]): Float64Array {
  const n = design.stations.length;
  const width = design.terms.length + 1;
  const values: number[] = [];
  for (const column of columns) {
    for (const { first, count, observed } of design.patterns) {
      for (let date = first; date < first + count; date++) {
        for (const i of observed) values.push(design.rows[(date * width + column) * n + i]);
      }
    }
  }
  return Float64Array.from(values);
}

/** Eliminates the constant terms in turn: one with nothing left is a sum of those before it. */
function refuseCollinear(design: Design): void {
  const { constant, terms } = design;
  const p = constant.length;
  if (p < 2) return;
  const columns = observedColumns(design, constant);
  const products = gram(columns, p, columns.length / p);
  const whole = products.slice();
  for (let k = 0; k < p; k++) {
    if (!(products[k * p + k] > 1e-10 * whole[k * p + k])) {
      throw new InputError(
        `Among the rows to be fitted, "${terms[constant[k]].name}" can be worked out from the covariates before it, so their effects cannot be told apart. Leave one of them out.`,
      );
    }
    for (let i = k + 1; i < p; i++) {
      const share = products[i * p + k] / products[k * p + k];
      for (let j = k; j < p; j++) products[i * p + j] -= share * products[k * p + j];
    }
  }
}
