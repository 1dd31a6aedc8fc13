// Patterns that lie mostly on missing or very noisy cells, such as those inside an absent state. The
// centred sampler barely moves along them, so they get a step of their own.
import { symmetricEigen } from "../../../core/linalg/eigen.ts";
import { gram, multiply } from "../../../core/linalg/product.ts";
import { dot } from "../../../core/linalg/vector.ts";
import { mean } from "../../../core/stats/summary.ts";
import type { Basis } from "./basis.ts";
import { type Variable, informationShares } from "./variable.ts";

/** Of the map's mean share of information. Thinning already allows for what the whole map lacks. */
const WEAK_FRACTION = 0.5;
/** Each costs a pass over the data, and this many cost about as much as the rest of a sweep. */
const MOST_PATTERNS = 30;

/** Each has `weights` u on the basis, with u'K*⁻¹u = 1, and `values` S u on the areas. */
export type WeakPatterns = { weights: Float64Array; values: Float64Array }[];

/**
 * Solves S' diag(shares) S u = g K*⁻¹ u. The solutions are independent in the prior and nearly so in
 * the posterior, so drawing them one at a time is almost a joint draw.
 */
export function weakPatternsOf(
  variable: Variable,
  { rank, functions, precisions }: Basis,
  areas: number,
): WeakPatterns {
  const shares = informationShares(variable, areas);
  const enough = WEAK_FRACTION * mean(shares);
  if (rank === 0 || shares.every((share) => share >= enough)) return [];
  const width = 1 + rank;
  const scaled = new Float64Array(areas * rank);
  for (let i = 0; i < areas; i++) {
    for (let j = 1; j <= rank; j++) {
      scaled[i * rank + j - 1] = functions[i * width + j] * Math.sqrt(shares[i] / precisions[j]);
    }
  }
  const { values, vectors } = symmetricEigen(gram(scaled, rank, areas, { transposeA: true }), rank);
  return Array.from(values, (information, k) => {
    const weights = precisions.map((precision, j) =>
      j === 0 ? 0 : vectors[(j - 1) * rank + k] / Math.sqrt(precision),
    );
    return { weights, share: information / dot(weights, weights) };
  })
    .filter(({ share }) => share < enough)
    .sort((a, b) => a.share - b.share)
    .slice(0, MOST_PATTERNS)
    .map(({ weights }) => ({ weights, values: multiply(functions, weights, areas, width, 1) }));
}
