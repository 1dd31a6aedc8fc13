// What a model has to show, as data. The host draws it. Numbers are in the user's units, angles too.
import type { MultiPolygon, Sites } from "../spatial/sites.ts";

interface Titled {
  title: string;
  /** How to read it, or what it says, in plain words. */
  note?: string;
}

export interface TableOutput extends Titled {
  type: "table";
  columns: string[];
  rows: (string | number | null)[][];
}

export interface Curve {
  name: string;
  x: number[];
  y: number[];
  /** A 95 % band, or a bar at each point. */
  lower?: number[];
  upper?: number[];
  /** Draw dots, not a line. */
  dots?: boolean;
}

/** Series, densities and fitted curves. */
export interface ChartOutput extends Titled {
  type: "chart";
  /** With "time", x holds steps (`Times.values`), which the host labels as dates. */
  xLabel: string;
  yLabel: string;
  curves: Curve[];
}

/** Estimates side by side, one a line. With `quartiles`, box plots. */
export interface IntervalsOutput extends Titled {
  type: "intervals";
  axisLabel: string;
  items: {
    name: string;
    centre: number;
    lower: number;
    upper: number;
    quartiles?: [number, number];
  }[];
}

export interface MatrixOutput extends Titled {
  type: "matrix";
  names: string[];
  /** Correlations, from −1 to 1. */
  values: number[][];
}

/** Bins and densities divide one cycle evenly. The first is centred on zero. */
export interface Rose {
  name: string;
  counts: number[];
  /** Densities for each radian of the cycle. */
  curves?: { name: string; density: number[] }[];
  /** The mean direction, and an arc round it. */
  mean?: { direction: number; lower?: number; upper?: number };
}

export interface RoseOutput extends Titled {
  type: "rose";
  roses: Rose[];
}

/** Marks to lay over the map: one for each site. Links join sites 0 and 1, 2 and 3, and so on. */
export type MapOutput = Titled & {
  type: "map";
  sites: Sites;
  /** The polygon that each site stands for: outlined under a rose, and filled by a value. */
  shapes?: MultiPolygon[];
} & (
    | { mark: "points" | "links" }
    | { mark: "roses"; roses: Rose[] }
    /** With `centre`, the colours diverge from it. */
    | { mark: "values"; names: string[]; values: number[]; label: string; centre?: number }
  );

export type Output =
  TableOutput | ChartOutput | IntervalsOutput | MatrixOutput | RoseOutput | MapOutput;

export interface Findings {
  /** The answer to the model's question, in a sentence or two. */
  headline?: string;
  /** Named in camelCase: scripts read them from `moraine summary`. */
  statistics?: Record<string, number>;
  /** Each names its cause and a remedy. */
  warnings?: string[];
  outputs?: Output[];
}
