// The observed cells of a dataset, ordered from coarse to fine, and the Gaussian field over them.
import { InputError } from "../../../core/errors.ts";
import type { Columns, Dataset } from "../../../core/plugin/data.ts";
import { type FieldLayout, layOutField } from "../../../core/spatial/field.ts";
import { maximinOrder, neighbourFinder } from "../../../core/spatial/neighbours.ts";
import { type Places, kmApart, placesOf } from "../../../core/spatial/space-time.ts";
import { type Scale, scaleOf } from "../../../core/stats/regression.ts";
import { median } from "../../../core/stats/summary.ts";
import { counted } from "../../../core/wording.ts";
import type { FieldSettings } from "./options.ts";

const FEWEST = 3;
const EXACT_UP_TO = 250;
const MOST_EXACT = 2000;
const MOST = 20_000;
/** A millimetre. */
const SAME_PLACE_KM = 1e-6;

/** Plain data. Every array has an entry for each record, in the field's order. */
export interface Records {
  count: number;
  /** Indices into `Dataset.response`, whose length is `cellCount`. */
  cells: Int32Array;
  cellCount: number;
  angles: Float64Array;
  /** Indices into `classNames`. Without a `group` there is one class, named "". */
  classes: Int32Array;
  /** Every level of the field, even one with no record. */
  classNames: string[];
  /** Standardised over the records. */
  covariates: (Scale & { name: string; values: Float64Array })[];
  /** The greatest distance between records, and the greatest lag. One of them may be zero. */
  extentKm: number;
  duration: number;
  /** The length of a time step, in words. */
  step: string;
  layout: FieldLayout;
  /** Whether two records share a place and a time, which only a nugget can explain. */
  coincide: boolean;
}

export function recordsOf(data: Dataset, settings: FieldSettings): Records {
  const observed = Int32Array.from(data.response.keys()).filter(
    (cell) => !Number.isNaN(data.response[cell]),
  );
  const count = observed.length;
  const { computation } = settings;
  checkCount(data.variables[0], count, computation);
  const unordered = placesOf(data.sites!, data.times.values, observed);
  const times = [...new Set(unordered.filter((_, at) => at % 4 === 3))];
  const { extentKm, spacingKm } = spreadOf(unordered);
  if (extentKm === 0 && times.length === 1) {
    throw new InputError(
      `Every direction in "${data.variables[0]}" is from one place and one time, so there is nothing to map. Check the coordinates, or use circular.describe.`,
    );
  }
  // The usual gap in time counts as the usual gap in space, so that neighbours come from both.
  const gaps = times.slice(1).map((time, k) => time - times[k]);
  const kmPerStep = spacingKm / (gaps.length > 0 ? median(gaps) : 1);
  const cells = maximinOrder(unordered, kmPerStep).map((i) => observed[i]);
  const places = placesOf(data.sites!, data.times.values, cells);
  const isExact = computation === "exact" || (computation === "automatic" && count <= EXACT_UP_TO);
  const layout = layOutField(places, kmPerStep, isExact ? undefined : settings.neighbours);
  const { lags, starts, km } = layout.separations;
  const now = lags.indexOf(0);
  const [group] = data.columns.group;
  return {
    count,
    cells,
    cellCount: data.response.length,
    angles: Float64Array.from(cells, (cell) => data.response[cell]),
    classes: cells.map((cell) => group?.values[cell] ?? 0),
    classNames: group?.levels ?? [""],
    covariates: data.columns.covariates.map(({ name, values }) => {
      const own = Float64Array.from(cells, (cell) => values[cell]);
      const { centre, spread } = scaleOf(name, own);
      return { name, centre, spread, values: own.map((x) => (x - centre) / spread) };
    }),
    extentKm,
    duration: times.at(-1)! - times[0],
    step: data.times.step,
    layout,
    coincide: now >= 0 && km.subarray(starts[now], starts[now + 1]).some((d) => d < SAME_PLACE_KM),
  };
}

function checkCount(name: string, count: number, computation: string): void {
  const has = `"${name}" has ${counted(count, "direction")} to fit`;
  if (count < FEWEST)
    throw new InputError(`${has}, and a map needs at least ${FEWEST}. Add stations or times.`);
  if (count > MOST) {
    throw new InputError(
      `${has}, and this model takes at most ${counted(MOST, "record")}. Fit a shorter period, keep fewer times, or thin the sites.`,
    );
  }
  if (computation === "exact" && count > MOST_EXACT) {
    throw new InputError(
      `${has}, and exact computation takes at most ${counted(MOST_EXACT, "record")}. Set "computation" to "neighbours".`,
    );
  }
}

/** The greatest distance between sites, and the median distance from one to the next. */
function spreadOf(places: Places): { extentKm: number; spacingKm: number } {
  const distinct = new Map<string, number[]>();
  for (let at = 0; at < places.length; at += 4) {
    const point = Array.from(places.subarray(at, at + 3));
    distinct.set(point.map((km) => Math.round(km / SAME_PLACE_KM)).join(), [...point, 0]);
  }
  const sites = Float64Array.from([...distinct.values()].flat());
  const count = distinct.size;
  if (count === 1) return { extentKm: 0, spacingKm: 1 };
  let extentKm = 0;
  for (let i = 1; i < count; i++) {
    for (let j = 0; j < i; j++) extentKm = Math.max(extentKm, kmApart(sites, i, j));
  }
  const nearest = neighbourFinder(sites, 1);
  const gaps = Array.from({ length: count }, (_, i) => kmApart(sites, i, nearest(i, count, 2)[1]));
  return { extentKm, spacingKm: median(gaps) };
}

/** The class and the standardised covariates of each target cell, times × targets; NaN if unknown. */
export function targetColumns(
  records: Records,
  columns: Columns,
  cells: number,
): { classes: Float64Array; covariates: Float64Array[] } {
  const [group] = columns.group;
  const classes = group
    ? group.values.map((level) => {
        if (Number.isNaN(level)) return NaN;
        const name = group.levels?.[level] ?? records.classNames[level];
        if (records.classNames.includes(name)) return records.classNames.indexOf(name);
        throw new InputError(
          `"${group.name}" has the class "${name}", which the fitted data lack. Recode it, or leave those places out.`,
        );
      })
    : new Float64Array(cells);
  const covariates = records.covariates.map(({ centre, spread }, k) =>
    columns.covariates[k].values.map((x) => (x - centre) / spread),
  );
  return { classes, covariates };
}
