import { cholesky, solveLower, solveUpper } from "../linalg/cholesky.ts";
import { gram, transpose } from "../linalg/product.ts";
import type { Rng } from "./rng.ts";

/** Overwrites `linear` (h) with a draw from N(P⁻¹h, P⁻¹), given the factor of the precision P. */
export function drawFromPrecision(
  factor: Float64Array,
  n: number,
  linear: Float64Array,
  rng: Rng,
): Float64Array {
  solveLower(factor, n, linear);
  for (let i = 0; i < n; i++) linear[i] += rng.normal();
  return solveUpper(factor, n, linear);
}

/** A draw from N(0, C), given the factor of the covariance C. */
export function drawFromCovariance(
  factor: Float64Array,
  n: number,
  rng: Rng,
  out: Float64Array = new Float64Array(n),
): Float64Array {
  for (let i = 0; i < n; i++) out[i] = rng.normal();
  for (let i = n - 1; i >= 0; i--) {
    let sum = 0;
    for (let k = 0; k <= i; k++) sum += factor[i * n + k] * out[k];
    out[i] = sum;
  }
  return out;
}

/** Density ∝ |Σ|^(−(degrees + n + 1)/2) exp(−½ tr(scale Σ⁻¹)), by Bartlett's decomposition. */
export function drawInverseWishart(
  degrees: number,
  scale: Float64Array,
  n: number,
  rng: Rng,
): Float64Array {
  const bartlett = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) bartlett[i * n + j] = rng.normal();
    bartlett[i * n + i] = Math.sqrt(2 * rng.gamma((degrees - i) / 2));
  }
  const root = solveLower(bartlett, n, transpose(cholesky(scale, n), n, n), n);
  return gram(root, n, n, { transposeA: true });
}
