import type { Draw } from "../../../core/plugin/model.ts";
import type { Prepared } from "./prepare.ts";

/** The unknowns that are stored, on the standardised scale. */
export interface Unknowns {
  /** η: (1 + rank) × variables × times. The constant's weights are √areas × the intercepts. */
  weights: Float64Array;
  /** β: variables × terms. */
  slopes: Float64Array;
  /** α: variables × areas. */
  areaEffects: Float64Array;
  /** σ²_ξ, σ²_α and the variance of the intercepts' steps, for each variable. */
  fineVariances: Float64Array;
  areaVariances: Float64Array;
  trendVariances: Float64Array;
  /** Σ: variables × variables. */
  fieldCovariance: Float64Array;
  /** ρ, as an array of one. */
  persistence: Float64Array;
}

export interface State extends Unknowns {
  /** The completed table that centres the sampler: variables × times × areas. */
  completed: Float64Array;
}

const PARTS = [
  "weights",
  "slopes",
  "areaEffects",
  "fineVariances",
  "areaVariances",
  "trendVariances",
  "fieldCovariance",
  "persistence",
] as const;

export function emptyUnknowns({
  variables,
  basis,
  terms,
  areaCount,
  timeCount,
}: Prepared): Unknowns {
  const perVariable = (count: number): Float64Array => new Float64Array(variables.length * count);
  return {
    weights: perVariable((1 + basis.rank) * timeCount),
    slopes: perVariable(terms.length),
    areaEffects: perVariable(areaCount),
    fineVariances: perVariable(1),
    areaVariances: perVariable(1),
    trendVariances: perVariable(1),
    fieldCovariance: perVariable(variables.length),
    persistence: new Float64Array(1),
  };
}

export function pack(unknowns: Unknowns): Float32Array {
  const latent = new Float32Array(PARTS.reduce((sum, part) => sum + unknowns[part].length, 0));
  let at = 0;
  for (const part of PARTS) {
    latent.set(unknowns[part], at);
    at += unknowns[part].length;
  }
  return latent;
}

export function unpack({ latent }: Draw, into: Unknowns): Unknowns {
  let at = 0;
  for (const part of PARTS) into[part].set(latent.subarray(at, (at += into[part].length)));
  return into;
}
