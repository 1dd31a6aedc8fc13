// p(Y | hyperparameters), with each date's field and all the coefficients θ = (b, β, α) integrated out:
// −2 log p = N log 2π + Σ log|V_t| + log|P| − log|P₀| + Σ y'Q y − h'P⁻¹h,
// where P = P₀ + Σ H'Q H and h = Σ H'Q y. P is banded in b, with a dense border for β and α. The
// response rides along as the border's last row, so that one factorisation gives the quadratic too.
import { BandedMatrix } from "../../../core/linalg/banded.ts";
import { invert, logDeterminant, solveUpper, tryCholesky } from "../../../core/linalg/cholesky.ts";
import { gram } from "../../../core/linalg/product.ts";
import { addScaled, dot } from "../../../core/linalg/vector.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { LOG_TWO_PI } from "../../../core/stats/special.ts";
import type { Design } from "./design.ts";
import { transition } from "./dynamics.ts";
import { Precision, hasFewGaps } from "./patterns.ts";
import { type Hyperparameters, responseCovariance, stationCorrelation } from "./priors.ts";
import { SurfacePrecision } from "./surface-precision.ts";

/** The coefficients' Gaussian posterior at one value of the hyperparameters. A workspace. */
export class Conditional {
  /** b, phase after phase. */
  readonly path: BandedMatrix;
  /** The border (β term after term, α, the response) × b. */
  readonly cross: Float64Array;
  readonly crossRows: Float64Array[];
  readonly border: Float64Array;
  readonly size: number;

  constructor({ stations, spatial, constant, dynamic, phases }: Design) {
    const states = phases.length * dynamic.length;
    this.size = spatial.length * stations.length + constant.length + 1;
    this.path = new BandedMatrix(states, dynamic.length);
    this.cross = new Float64Array(this.size * states);
    this.crossRows = Array.from({ length: this.size }, (_, row) =>
      this.cross.subarray(row * states, (row + 1) * states),
    );
    this.border = new Float64Array(this.size * this.size);
  }

  /** Eliminates b, then factors what is left of the border. Gives log|P| + Σ y'Q y − h'P⁻¹h. */
  factor(): number {
    const { path, cross, border, size } = this;
    if (!path.tryFactor()) return Infinity;
    for (const row of this.crossRows) path.solveLower(row);
    gram(cross, size, path.size, { scale: -1, add: true, out: border });
    // The last pivot is the quadratic, here kept clear of zero.
    border[size * size - 1] += 1;
    if (!tryCholesky(border, size, border)) return Infinity;
    const pivot = border[size * size - 1] ** 2;
    return path.logDeterminant() + logDeterminant(border, size) - Math.log(pivot) + pivot - 1;
  }

  /** θ ~ N(P⁻¹h, P⁻¹), written as β, α, b. Fixing the response's entry at −1 supplies the mean. */
  draw(rng: Rng, out: Float64Array): void {
    const { path, border, size } = this;
    const edge = rng.normals(new Float64Array(size));
    edge[size - 1] = -border[size * size - 1];
    solveUpper(border, size, edge);
    out.set(edge.subarray(0, size - 1));
    const states = rng.normals(out.subarray(size - 1));
    for (let row = 0; row < size; row++) addScaled(states, -edge[row], this.crossRows[row]);
    path.solveUpper(states);
  }
}

/** Returns log p(Y | hyperparameters), or −∞, and leaves the coefficients' posterior in `out`. */
export type Likelihood = (hyper: Hyperparameters, out: Conditional) => number;

export function createLikelihood(design: Design, constantSd: number): Likelihood {
  const { rows, patterns, spatial, constant } = design;
  const n = design.stations.length;
  const width = design.terms.length + 1;
  const surfaceSize = spatial.length * n;
  const correlation = new Float64Array(n * n);
  const covariance = new Float64Array(n * n);
  const precision = new Precision(n, patterns);
  const surfaces = new SurfacePrecision(design, precision);
  const weighted = new Float64Array(rows.length);
  const runs = patterns.map((pattern) => {
    const ends = [pattern.first, pattern.first + pattern.count].map((date) => date * width * n);
    return { pattern, from: rows.subarray(...ends), to: weighted.subarray(...ends) };
  });
  const sharedDates = patterns.filter(hasFewGaps).reduce((sum, { count }) => sum + count, 0);

  /** Fills `weighted` with Q_t times each row. Gives N log 2π + Σ log|V_t|. */
  function weighRows(hyper: Hyperparameters): number {
    if (!precision.set(responseCovariance(correlation, n, hyper, covariance))) return Infinity;
    precision.begin(rows, sharedDates * width, weighted);
    surfaces.clear();
    let sum = 0;
    for (const { pattern, from, to } of runs) {
      if (!precision.select(pattern)) return Infinity;
      precision.finish(pattern, from, pattern.count * width, to);
      if (surfaceSize > 0) surfaces.add(pattern);
      sum += pattern.count * (precision.logDeterminant + pattern.observed.length * LOG_TWO_PI);
    }
    return sum;
  }

  /** Adds the data's block for β, and the prior β_j ~ N(0, σβ² S). Gives −log|P₀| for β. */
  function addSurfaces(
    { spatialVariance }: Hyperparameters,
    { border, size }: Conditional,
  ): number {
    if (surfaceSize === 0) return 0;
    if (!tryCholesky(correlation, n, correlation)) return Infinity;
    const spread = logDeterminant(correlation, n) + n * Math.log(spatialVariance);
    const inverse = invert(correlation, n, correlation);
    const block = surfaces.finish();
    for (let row = 0; row < surfaceSize; row++) {
      const i = row % n;
      addScaled(border, 1, block, row + 1, row * size, row * surfaceSize);
      addScaled(border, 1 / spatialVariance, inverse, i + 1, row * size + row - i, i * n);
    }
    return spatial.length * spread;
  }

  return (hyper, out) => {
    out.path.clear();
    out.cross.fill(0);
    out.border.fill(0);
    stationCorrelation(design, hyper, correlation);
    let deviance = weighRows(hyper);
    if (deviance === Infinity) return -Infinity;
    addProducts(design, weighted, out);
    deviance += addSurfaces(hyper, out) + addPathPrior(design, hyper, out.path);
    for (let row = surfaceSize; row < surfaceSize + constant.length; row++) {
      out.border[row * out.size + row] += constantSd ** -2;
      deviance += 2 * Math.log(constantSd);
    }
    deviance += out.factor();
    return Number.isFinite(deviance) ? -deviance / 2 : -Infinity;
  };
}

/** Every block of Σ H'Q H and Σ H'Q y but β's own, in the lower triangle. */
function addProducts(design: Design, weighted: Float64Array, out: Conditional): void {
  const { rows, spatial, dynamic, phaseIndices } = design;
  const { path, cross, border, size } = out;
  const n = design.stations.length;
  const width = design.terms.length + 1;
  const columns = [...design.constant, width - 1];
  const surfaceSize = spatial.length * n;
  const products = new Float64Array(width * width);
  for (let date = 0; date < phaseIndices.length; date++) {
    const first = date * width * n;
    for (let a = 0; a < width; a++) {
      for (let b = 0; b <= a; b++) {
        const product = dot(rows, weighted, n, first + a * n, first + b * n);
        products[a * width + b] = products[b * width + a] = product;
      }
    }
    for (let a = 0; a < columns.length; a++) {
      const row = (surfaceSize + a) * size;
      const own = first + columns[a] * n;
      for (let j = 0; j < spatial.length; j++) {
        const z = first + spatial[j] * n;
        for (let i = 0; i < n; i++) border[row + j * n + i] += rows[z + i] * weighted[own + i];
      }
      for (let b = 0; b <= a; b++) {
        border[row + surfaceSize + b] += products[columns[a] * width + columns[b]];
      }
    }
    for (let a = 0; a < dynamic.length; a++) {
      const state = phaseIndices[date] * dynamic.length + a;
      const own = first + dynamic[a] * n;
      let at = state;
      for (let j = 0; j < spatial.length; j++) {
        const z = first + spatial[j] * n;
        for (let i = 0; i < n; i++, at += path.size) cross[at] += rows[z + i] * weighted[own + i];
      }
      for (let b = 0; b < columns.length; b++, at += path.size) {
        cross[at] += products[dynamic[a] * width + columns[b]];
      }
      for (let b = 0; b <= a; b++) {
        path.add(state, state - a + b, products[dynamic[a] * width + dynamic[b]]);
      }
    }
  }
}

/** Adds the precision of b's steps. Gives −log|P₀| for b. */
function addPathPrior({ phases, dynamic }: Design, hyper: Hyperparameters, path: BandedMatrix) {
  const terms = dynamic.length;
  let spread = 0;
  for (let state = 0; state < path.size; state++) {
    const index = Math.floor(state / terms);
    const from = index > 0 ? phases[index - 1] : undefined;
    const { carry, variance } = transition(hyper, state % terms, from, phases[index]);
    spread += Math.log(variance);
    path.add(state, state, 1 / variance);
    if (index === 0) continue;
    path.add(state, state - terms, -carry / variance);
    path.add(state - terms, state - terms, (carry * carry) / variance);
  }
  return spread;
}
