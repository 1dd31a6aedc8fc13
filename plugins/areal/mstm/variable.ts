import type { Scale } from "../../../core/stats/regression.ts";

/** One response, standardised. */
export interface Variable {
  name: string;
  scale: Scale;
  /** times × areas; NaN where missing. */
  response: Float64Array;
  /** v, in the same shape and complete. */
  errorVariances: Float64Array;
  /** Without them, v = 0 and the fine-scale term holds the sampling error too. */
  hasErrors: boolean;
  /** The times at which any area is observed. */
  observedTimes: number[];
  hasAreaEffect: boolean;
}

/** The part of the sampling variance that every observation has. */
export function smallestErrorVariance({ response, errorVariances }: Variable): number {
  return errorVariances.reduce(
    (least, v, cell) => (Number.isNaN(response[cell]) ? least : Math.min(least, v)),
    Infinity,
  );
}

/**
 * Roughly what share of the information in a complete, exact table each area's data hold, over the
 * observed times. The centred sampler is slow in proportion to its inverse.
 */
export function informationShares(variable: Variable, areas: number): Float64Array {
  // Without an area effect, the fine-scale term holds the lasting differences too.
  const typicalFineVariance = variable.hasAreaEffect ? 0.02 : 0.2;
  const best = typicalFineVariance + smallestErrorVariance(variable);
  const shares = new Float64Array(areas);
  for (const [cell, z] of variable.response.entries()) {
    if (!Number.isNaN(z))
      shares[cell % areas] += best / (typicalFineVariance + variable.errorVariances[cell]);
  }
  return shares.map((sum) => sum / variable.observedTimes.length);
}
