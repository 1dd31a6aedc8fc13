// The plugin contract: a model is a declaration plus mathematics. See docs/writing-a-model.md.
import type { Rng } from "../random/rng.ts";
import type { Dataset, Targets } from "./data.ts";
import type { Example } from "./example.ts";
import type { OptionValues, Options } from "./options.ts";
import type { Findings } from "./outputs.ts";

/** A role that fields fill, which reaches the model as `columns[name]`. */
export interface ColumnRole {
  label: string;
  help: string;
  /** With "either", text fields arrive as categories and numeric ones as numbers. */
  type: "number" | "category" | "either";
  many?: boolean;
  required?: boolean;
}

export interface Roles {
  /** "points" also takes polygon centroids and raster cells. */
  geometry: "areas" | "points" | "optional";
  /**
   * "even": a unit × time panel, with any skipped steps inserted as empty times.
   * "any": a panel of the times as they are. "none": every row is a case, and a unit of its own.
   * A panel may have a single time.
   */
  time: "even" | "any" | "none";
  /** "numbers" allows several variables. */
  response: "number" | "numbers" | "angle";
  /** Takes known errors: `variance`, `se` or `moe`. */
  knownErrors?: boolean;
  /** By the names that a spec uses: `covariates`, `group`, `exposure`, … */
  columns?: Record<string, ColumnRole>;
}

interface Declaration<O extends Options> {
  /** "family.name" */
  id: string;
  title: string;
  /** What the user wants, as the chooser lists it. Models that answer one question word it alike. */
  question: string;
  /** The chooser's first pick among the models that share its question. */
  recommended?: boolean;
  /** What it does and when to use it, in two or three plain sentences. */
  description: string;
  citation: string;
  roles: Roles;
  options: O;
  example: Example;
}

/** A scalar that the host summarises and diagnoses. */
export interface Parameter {
  /** A word or two in camelCase, with any index in brackets: "rangeKm", "intercept[2007]". */
  name: string;
  /** For people: "spatial range (km)". */
  label: string;
  /** Drawn in radians, and reported in the field's unit: as a direction, or as a signed turn. */
  angle?: "direction" | "turn";
  /** One of a numerous set, such as one for each date, which the interface folds away. */
  detail?: boolean;
}

/** What is stored of one iteration. */
export interface Draw {
  /** In the order of `parameters`, and in the units of the (transformed) response and covariates. */
  parameters: Float64Array;
  /** Whatever else prediction needs, of one length in every draw. Single precision halves the file. */
  latent: Float64Array | Float32Array;
}

/** Call `step` then `draw`. Anything that affects later draws lives in the state, as plain data. */
export interface Sampler<State> {
  /** Chains are numbered from 0, and should start apart. */
  init(rng: Rng, chain: number): State;
  /** Adapt only while `warmingUp`. */
  step(state: State, rng: Rng, warmingUp: boolean): void;
  /** Returns new arrays. */
  draw(state: State, rng: Rng): Draw;
}

export interface Sampling {
  chains: number;
  warmup: number;
  /** Kept draws in each chain. */
  draws: number;
  /** Sweeps for each kept draw. */
  thin: number;
}

/** The stored draws of all chains. */
export interface Posterior {
  chains: number;
  /** Chains × kept draws. */
  count: number;
  /** One parameter's draws, chain after chain. Angles are in radians. */
  parameter(name: string): Float64Array;
  /** Every draw in the same order, read a few at a time. */
  draws(): Iterable<Draw>;
}

/** Something mapped beside the response, and not turned back through the transform. */
export interface Surface {
  name: string;
  label: string;
  /** It has one value a place, not one a place and time. */
  constant?: boolean;
}

/** Arrays for `predict` to fill, on the scale of `Dataset.response`. */
export interface Prediction {
  /** variables × times × targets: the underlying value. */
  value: Float64Array;
  /** The same shape: a new observation. */
  observation: Float64Array;
  /** For each surface, times × targets, or targets alone if it is constant. */
  surfaces: Float64Array[];
}

export interface Streams {
  /** The same numbers in every block of targets: for what they share, such as a forecast trend. */
  shared: Rng;
  /** Different in every block: for each place's own noise. */
  local: Rng;
}

/** Turns one draw into values at the targets that it was made for. */
export type Predictor = (draw: Draw, streams: Streams, out: Prediction) => void;

export interface Predictive<Prepared> {
  /** "anywhere" also predicts at places that are not among the data's units. */
  reach: "units" | "anywhere";
  surfaces?(model: Prepared): Surface[];
  /** Called once for each block of targets. */
  predictor(model: Prepared, targets: Targets): Predictor;
}

/**
 * A model with draws. A "chain" is MCMC. In a "fit", `init` does the estimation and each `draw` is
 * independent, so it needs no warm-up and no diagnostics.
 */
export interface SampledModel<
  O extends Options = Options,
  Prepared = unknown,
  State = unknown,
> extends Declaration<O> {
  kind: "chain" | "fit";
  /**
   * The one-off work. Throws InputError for data that it cannot fit. The result is stored, so it is
   * plain data: objects, arrays, typed arrays, strings and numbers.
   */
  prepare(data: Dataset, options: OptionValues<O>): Prepared;
  /** Enough for converged chains on ordinary data. */
  sampling(model: Prepared): Sampling;
  parameters(model: Prepared): Parameter[];
  /** Called once in each process. The closure may hold workspaces, and caches derived from the state. */
  sampler(model: Prepared): Sampler<State>;
  predict?: Predictive<Prepared>;
  /** Draws parameters from the prior, then a response, shaped like `Dataset.response`, from those. */
  simulate(model: Prepared, rng: Rng): { parameters: Float64Array; response: Float64Array };
  /** What the host cannot derive: it already gives the parameter table, maps, series and scores. */
  findings(model: Prepared, posterior: Posterior, rng: Rng): Findings;
}

/** A description, a test or a detector: no draws. */
export interface Analysis<O extends Options = Options> extends Declaration<O> {
  kind: "analysis";
  analyse(data: Dataset, options: OptionValues<O>, rng: Rng): Findings;
}

export type Model = SampledModel | Analysis;

/** These two only guide type inference. */
export function defineModel<const O extends Options, Prepared, State>(
  model: SampledModel<O, Prepared, State>,
): SampledModel<O, Prepared, State> {
  return model;
}

export function defineAnalysis<const O extends Options>(analysis: Analysis<O>): Analysis<O> {
  return analysis;
}
