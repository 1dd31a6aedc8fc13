// What the data say of the spatially varying coefficients: for terms j and k, the n × n block
// Σ_t diag(z_jt) Q_t diag(z_kt). For dates that share Q it is Q ∘ Σ_t z_jt z_kt'.
import { invert } from "../../../core/linalg/cholesky.ts";
import { gram, multiply } from "../../../core/linalg/product.ts";
import type { Design } from "./design.ts";
import { type Pattern, type Precision, hasFewGaps } from "./patterns.ts";

/** Corrections for gaps are stacked, and subtracted as one product of about this many rows. */
const STACKED_ROWS = 1024;

/** Call `clear`, `add` as each pattern is selected, then `finish`. */
export class SurfacePrecision {
  private readonly design: Design;
  private readonly precision: Precision;
  private readonly n: number;
  private readonly size: number;
  private readonly sum: Float64Array;
  /** Σ z z' over the dates with few gaps. */
  private readonly products: Float64Array;
  /** With the intercept alone z = 1, and the corrections add up to W (Σ W[M, M]⁻¹) W. */
  private readonly onlyIntercept: boolean;
  private readonly corrections: Float64Array;
  private stacked = 0;
  private readonly work: Float64Array;

  constructor(design: Design, precision: Precision) {
    this.design = design;
    this.precision = precision;
    const n = (this.n = design.stations.length);
    const size = (this.size = n * design.spatial.length);
    this.sum = new Float64Array(size * size);
    this.work = new Float64Array(size * size);
    this.onlyIntercept = design.spatial.length === 1 && design.spatial[0] === 0;
    this.corrections = new Float64Array(this.onlyIntercept ? n * n : (STACKED_ROWS + n) * size);
    const dates = design.patterns.filter(hasFewGaps).reduce((sum, { count }) => sum + count, 0);
    this.products = this.productsOf(0, dates, [...design.stations.keys()]).slice();
  }

  clear(): void {
    this.sum.fill(0);
    this.stacked = 0;
    if (this.onlyIntercept) this.corrections.fill(0);
  }

  add(pattern: Pattern): void {
    if (pattern.missing.length === 0) return;
    if (!hasFewGaps(pattern)) this.addOwnPrecision(pattern);
    else if (this.onlyIntercept) this.addGapCovariance(pattern);
    else this.stackCorrections(pattern);
  }

  /** (terms × stations)², term after term. */
  finish(): Float64Array {
    const { n, size, sum, products } = this;
    const { whole } = this.precision;
    if (this.onlyIntercept && this.stacked > 0) {
      multiply(whole, this.corrections, n, n, n, { out: this.work });
      multiply(this.work, whole, n, n, n, { scale: -1, add: true, out: sum });
    } else this.subtractStack();
    for (let row = 0, at = 0; row < size; row++) {
      const first = (row % n) * n;
      for (let column = 0; column < size; column += n) {
        for (let i = 0; i < n; i++, at++) sum[at] += whole[first + i] * products[at];
      }
    }
    return sum;
  }

  private productsOf(first: number, count: number, stations: number[]): Float64Array {
    const { rows, terms, spatial } = this.design;
    const values = new Float64Array(count * spatial.length * stations.length);
    for (let date = first, at = 0; date < first + count; date++) {
      for (const term of spatial) {
        for (const i of stations)
          values[at++] = rows[(date * (terms.length + 1) + term) * this.n + i];
      }
    }
    return gram(values, spatial.length * stations.length, count, {
      transposeA: true,
      out: this.work,
    });
  }

  private addOwnPrecision({ first, count, observed }: Pattern): void {
    const { n, size, sum } = this;
    const { part } = this.precision;
    const products = this.productsOf(first, count, observed);
    const seen = observed.length;
    for (let rowBlock = 0, at = 0; rowBlock < size; rowBlock += n) {
      for (let i = 0; i < seen; i++) {
        for (let columnBlock = 0; columnBlock < size; columnBlock += n) {
          const row = (rowBlock + observed[i]) * size + columnBlock;
          for (let k = 0; k < seen; k++)
            sum[row + observed[k]] += part[i * seen + k] * products[at++];
        }
      }
    }
  }

  private addGapCovariance({ missing, count }: Pattern): void {
    const { n, corrections } = this;
    const gaps = missing.length;
    const inverse = invert(this.precision.factor, gaps, this.work);
    for (let i = 0; i < gaps; i++) {
      for (let k = 0; k < gaps; k++) {
        corrections[missing[i] * n + missing[k]] += count * inverse[i * gaps + k];
      }
    }
    this.stacked += gaps;
  }

  /** The rows of G diag(z), date by date. */
  private stackCorrections({ missing, first, count }: Pattern): void {
    const { n, size, corrections } = this;
    const { rows, terms, spatial } = this.design;
    const { part } = this.precision;
    for (let date = first; date < first + count; date++) {
      for (let gap = 0, at = this.stacked * size; gap < missing.length; gap++) {
        for (const term of spatial) {
          const z = (date * (terms.length + 1) + term) * n;
          for (let i = 0; i < n; i++) corrections[at++] = part[gap * n + i] * rows[z + i];
        }
      }
      this.stacked += missing.length;
      if (this.stacked >= STACKED_ROWS) this.subtractStack();
    }
  }

  private subtractStack(): void {
    const { corrections, size, stacked, sum } = this;
    if (stacked === 0) return;
    gram(corrections, size, stacked, { transposeA: true, scale: -1, add: true, out: sum });
    this.stacked = 0;
  }
}
