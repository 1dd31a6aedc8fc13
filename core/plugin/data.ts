// What a model is given. The host has already joined, checked and transformed it.
import type { AngleConvention } from "../circular/convention.ts";
import type { MultiPolygon, Sites } from "../spatial/sites.ts";

export type Transform = "none" | "log" | "sqrt" | "logit";

/** A field that fills a role. */
export interface Column {
  name: string;
  /** times × units; NaN where it is not known. For categories, indices into `levels`. */
  values: Float64Array;
  /** Present when the field holds categories. */
  levels?: string[];
}

/** Columns by role: `columns.covariates`, `columns.group`. Every declared role has an array. */
export type Columns = Record<string, Column[]>;

export interface Times {
  /** As written in the input. Data with no time has one time, labelled "". */
  labels: string[];
  /** Steps since the first time, increasing. They are 0, 1, 2, … when the model asks for "even". */
  values: Float64Array;
  /** The length of a step, in words: "month", "3 hours". */
  step: string;
}

/**
 * A complete array of cells, variables × times × units, of which some are observed. A whole unit or
 * time may have no observation: the user wants it predicted, or has held it out.
 */
export interface Dataset {
  /** The areas or stations, or for a model of independent cases, the rows. */
  units: string[];
  /** A point, or a polygon's centroid, for each unit. Absent only when the model does not need it. */
  sites?: Sites;
  /** In the coordinates of `sites`. Given to `prepare` when the model's geometry is "areas". */
  shapes?: MultiPolygon[];
  times: Times;
  variables: string[];
  /** variables × times × units, transformed; NaN where missing. Angles are radians in [0, 2π). */
  response: Float64Array;
  /** Known error variances, shaped and scaled like `response`. NaN where none was given. */
  variance?: Float64Array;
  /** Already applied. The host turns predictions back; parameters stay on this scale. */
  transform: Transform;
  /** How the user writes angles, for a model of angles. */
  angles?: AngleConvention;
  columns: Columns;
}

/** A block of places, at some times, where a model is asked for values. */
export interface Targets {
  count: number;
  /** Present whenever the data have sites. */
  sites?: Sites;
  /** Each target's index among the data's units, or −1 for a new place. */
  units: Int32Array;
  /** In the steps of `Times.values`, increasing. Each is one of the data's, or lies after the last. */
  times: Float64Array;
  /** Each time's index among the data's times, or −1 for a forecast. */
  timeIndices: Int32Array;
  /** times × targets. Where one is NaN, predict NaN, or allow for not knowing it and say so. */
  columns: Columns;
  /**
   * Whether new places must be drawn jointly, as averages over them need; they then come in a single
   * block. Otherwise each place needs only its own distribution.
   */
  joint: boolean;
}

/** Every cell of a dataset, as targets. */
export function ownTargets(data: Dataset): Targets {
  return {
    count: data.units.length,
    sites: data.sites,
    units: Int32Array.from(data.units.keys()),
    times: data.times.values,
    timeIndices: Int32Array.from(data.times.values.keys()),
    columns: data.columns,
    joint: false,
  };
}
