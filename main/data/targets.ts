// Turns a request for a prediction into blocks of targets, each with its covariates.
import { InputError } from "../../core/errors.ts";
import type { Column, Targets } from "../../core/plugin/data.ts";
import type { SampledModel } from "../../core/plugin/model.ts";
import { type Sites, selectSites } from "../../core/spatial/sites.ts";
import { listed } from "../../core/wording.ts";
import { toSites } from "../crs/reproject.ts";
import type { Project } from "../project/project.ts";
import { type Destinations, findDestinations } from "./destinations.ts";
import type { Input } from "./input.ts";
import type { PredictionRequest } from "./prediction-request.ts";
import { bandWarnings, findRasterBand, sampleBand } from "./raster-covariate.ts";
import type { DataSpec } from "./spec.ts";
import { keysIn, labelsIn, numbersIn } from "./table.ts";
import { chooseTimes, labelsOf } from "./target-times.ts";
import { positionOf } from "./time.ts";

export interface TargetPlan extends Destinations {
  timeLabels: string[];
  warnings: string[];
  /** The targets `wanted[first]` onwards. */
  block(first: number, count: number): Promise<Targets>;
}

type ColumnSource = (first: number, count: number) => Promise<Float64Array> | Float64Array;

export async function planTargets(
  project: Project,
  model: SampledModel,
  input: Input,
  spec: DataSpec,
  request: PredictionRequest,
): Promise<TargetPlan> {
  const { data, axis, working } = input;
  const warnings: string[] = [];
  if (
    model.predict!.reach === "units" &&
    (request.cell !== undefined ||
      (request.at !== undefined && request.at !== (spec.geometry ?? spec).layer))
  ) {
    throw new InputError(
      `${model.id} predicts only for the areas that it was fitted to. Leave out --at and --cell.`,
    );
  }
  const where = await findDestinations(
    project,
    input,
    spec,
    model.roles.time === "none",
    model.predict!.reach === "units" ? {} : request,
    warnings,
  );
  if (model.roles.geometry !== "optional" && !where.positions) {
    throw new InputError(
      `"${request.at}" has no positions to predict at. Import it with its coordinates (--x, --y, --crs).`,
    );
  }
  const table = where.rows?.table;
  const rowLabels =
    axis && spec.time && table?.has(spec.time) ? keysIn(table, spec.time) : undefined;
  const rowSteps = new Map(
    [...new Set(rowLabels)].map((label) => [label, positionOf(axis!, label)]),
  );
  const times = chooseTimes(input, request, [...rowSteps.keys()]);
  const timeIndices = Int32Array.from(times, (time) => data.times.values.indexOf(time));

  const fromRows = (column: Column): ColumnSource => {
    const byRow = column.levels
      ? codesOf(column, labelsIn(table!, column.name), table!.where)
      : numbersIn(table!, column.name);
    const values = new Float64Array((rowLabels ? times.length : 1) * where.size).fill(NaN);
    const timeOf = new Map([...rowSteps].map(([label, step]) => [label, times.indexOf(step)]));
    for (const [row, site] of where.rows!.site.entries()) {
      const time = rowLabels ? timeOf.get(rowLabels[row])! : 0;
      if (site < 0 || time < 0 || Number.isNaN(byRow[row])) continue;
      if (
        !Number.isNaN(values[time * where.size + site]) &&
        values[time * where.size + site] !== byRow[row]
      ) {
        throw new InputError(
          `"${column.name}" has a second value for ${where.keys![site]}${rowLabels ? ` at ${rowLabels[row]}` : ""} in ${table!.where(row)}. ${rowLabels || !spec.time ? "Remove one, or mend its time" : `Name the layer's time field "${spec.time}"`}.`,
        );
      }
      values[time * where.size + site] = byRow[row];
    }
    if (rowLabels && input.dependence[column.name] === "unit")
      fillBySite(values, byRow, where.rows!.site, where.size);
    return (first, count) =>
      Float64Array.from(
        { length: times.length * count },
        (_, at) =>
          values[(rowLabels ? Math.floor(at / count) : 0) * where.size + first + (at % count)],
      );
  };
  const sourceOf = (column: Column): ColumnSource | undefined => {
    const chosen = request.covariates?.[column.name];
    if (!chosen && table?.has(column.name)) return fromRows(column);
    // Where the data have a field of their own, a raster of its name serves only for forecasts.
    const isOwnField = !chosen && where.areOwn && input.dependence[column.name] !== "raster";
    if (isOwnField && (input.dependence[column.name] === "unit" || !timeIndices.includes(-1)))
      return undefined;
    const band = chosen
      ? findRasterBand(project, chosen)
      : (findRasterBand(project, `${request.at}:${column.name}`) ??
        findRasterBand(project, column.name));
    if (chosen && !band)
      throw new InputError(
        `There is no raster "${chosen}" to supply "${column.name}". Import it first.`,
      );
    if (chosen && (!where.positions || column.levels))
      throw new InputError(
        `The raster "${chosen}" cannot supply "${column.name}", ${column.levels ? "which holds categories" : "since there are no positions at which to read it"}. Predict --at a layer with that field.`,
      );
    if (!band || !where.positions || column.levels) return undefined;
    warnings.push(...bandWarnings(band, times));
    return async (first, count) => {
      const { points, crs } = where.positions!(first, count);
      const values = await sampleBand(band, points, crs, axis, times);
      return isOwnField ? values.fill(NaN, 0, count * timeIndices.indexOf(-1)) : values;
    };
  };
  const columns = Object.values(data.columns).flat();
  const stray = Object.keys(request.covariates ?? {}).find(
    (name) => !columns.some((column) => column.name === name),
  );
  if (stray)
    throw new InputError(
      `The run has no covariate "${stray}". Its covariates are: ${listed(columns.map((column) => column.name)) || "none"}.`,
    );
  const sources = new Map(columns.map((column) => [column, sourceOf(column)]));
  const unitAt = model.roles.time === "none" || where.areOwn ? undefined : unitFinder(input);

  async function block(first: number, count: number): Promise<Targets> {
    const own = where.areOwn ? where.wanted.slice(first, first + count) : undefined;
    const located = data.sites && where.positions?.(first, count);
    const sites =
      located &&
      (own ? selectSites(data.sites!, own) : await toSites(located.points, located.crs, working!));
    const units =
      own ??
      Int32Array.from(
        { length: count },
        (_, k) => unitAt?.(sites, k, where.keys?.[first + k]) ?? -1,
      );
    const targets: Targets = { count, sites, units, times, timeIndices, columns: {}, joint: false };
    for (const [role, inRole] of Object.entries(data.columns)) {
      targets.columns[role] = [];
      for (const column of inRole) {
        const values =
          (await sources.get(column)?.(first, count)) ??
          new Float64Array(times.length * count).fill(NaN);
        fillFromData(values, column, input, targets);
        targets.columns[role].push({ ...column, values });
      }
    }
    return targets;
  }
  return { ...where, timeLabels: labelsOf(input, times), warnings, block };
}

/** Gives a site's empty times its one value, unless its rows disagree. */
function fillBySite(
  values: Float64Array,
  byRow: Float64Array,
  sites: Int32Array,
  size: number,
): void {
  const only = new Map<number, number>();
  for (const [row, site] of sites.entries()) {
    if (Number.isNaN(byRow[row])) continue;
    only.set(site, (only.get(site) ?? byRow[row]) === byRow[row] ? byRow[row] : NaN);
  }
  for (const [at, value] of values.entries())
    if (Number.isNaN(value)) values[at] = only.get(at % size) ?? NaN;
}

function codesOf(
  { name, levels }: Column,
  labels: string[],
  where: (row: number) => string,
): Float64Array {
  return Float64Array.from(labels, (label, row) => {
    if (label === "") return NaN;
    if (levels!.includes(label)) return levels!.indexOf(label);
    throw new InputError(
      `"${name}" is "${label}" in ${where(row)}, which the fit never saw. Use one of: ${listed(levels!)}.`,
    );
  });
}

/** A target at the very position of one of the data's units is that unit. */
function unitFinder({
  data,
  keys,
}: Input): (sites: Sites | undefined, index: number, key?: string) => number {
  const spot = (sites: Sites, k: number): string =>
    `${sites.x[k].toFixed(7)} ${sites.y[k].toFixed(7)}`;
  const unitsAt = Map.groupBy(keys.keys(), (unit) =>
    data.sites ? spot(data.sites, unit) : keys[unit],
  );
  return (sites, index, key) => {
    const there = unitsAt.get(sites ? spot(sites, index) : (key ?? "")) ?? [];
    return there.find((unit) => keys[unit] === key) ?? there[0] ?? -1;
  };
}

/** Fills unknown cells from the data: the same cell, or the same unit or time if that is all that matters. */
function fillFromData(
  values: Float64Array,
  column: Column,
  { data, dependence }: Input,
  { count, units, timeIndices }: Targets,
): void {
  const size = data.units.length;
  for (let at = 0; at < values.length; at++) {
    if (!Number.isNaN(values[at])) continue;
    const unit = dependence[column.name] === "time" ? 0 : units[at % count];
    const time = dependence[column.name] === "unit" ? 0 : timeIndices[Math.floor(at / count)];
    if (unit >= 0 && time >= 0) values[at] = column.values[time * size + unit];
  }
}

const SURVEY_BLOCK = 4096;

/** Refuses a plan in which some covariate is known nowhere. */
export async function checkCovariates(plan: TargetPlan): Promise<void> {
  let unknown: string[] | undefined;
  for (let first = 0; first < plan.wanted.length && unknown?.length !== 0; first += SURVEY_BLOCK) {
    const { columns } = await plan.block(first, Math.min(SURVEY_BLOCK, plan.wanted.length - first));
    const here = Object.values(columns)
      .flat()
      .filter(({ values }) => values.every(Number.isNaN))
      .map(({ name }) => name);
    unknown = unknown?.filter((name) => here.includes(name)) ?? here;
  }
  if (!unknown?.length) return;
  const [name] = unknown;
  throw new InputError(
    `The covariate "${name}" is not known at any of these places and times. Import a raster named "${name}" that covers them (or name one: --covariate ${name}=RASTER), or predict --at a layer with that field.`,
  );
}
