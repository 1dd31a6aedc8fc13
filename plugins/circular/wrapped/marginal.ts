// The density of a position and the windings, with σ² integrated out; and the class means too,
// unless they pass through the arctangent link.
import { logDeterminant, solve, solveUpper, tryCholesky } from "../../../core/linalg/cholesky.ts";
import { addScaled, dot } from "../../../core/linalg/vector.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { Field } from "../../../core/spatial/field.ts";
import { correlateSeparations } from "../../../core/spatial/space-time.ts";
import { type ScaleLaw, covarianceAt, perRecord, priorAt } from "./covariance.ts";
import type { Prepared } from "./prepare.ts";

export class Marginal {
  /** At σ² = 1. */
  readonly field: Field;
  private readonly model: Prepared;
  private readonly correlations: Float64Array;
  private readonly white: Float64Array;
  /** X, a column for each class whose mean is integrated out; W X; and the factor of X'QX. */
  private readonly indicators: Float64Array[];
  private readonly columns: Float64Array[];
  private readonly factor: Float64Array;
  private position?: Float64Array;
  private law!: ScaleLaw;
  private rate = NaN;
  private offsets: Float64Array = new Float64Array(0);

  constructor(model: Prepared) {
    const { layout, count, classes, classNames } = model.records;
    this.model = model;
    this.field = new Field(layout);
    this.correlations = new Float64Array(layout.separations.km.length);
    this.white = new Float64Array(count);
    this.indicators = (model.terms === 1 ? classNames : []).map((_, group) =>
      Float64Array.from(classes, (own) => Number(own === group)),
    );
    this.columns = this.indicators.map((column) => column.slice());
    this.factor = new Float64Array(this.columns.length ** 2);
  }

  /** False if the covariance there is not positive definite. */
  moveTo(position: Float64Array): boolean {
    if (this.position?.every((x, k) => x === position[k])) return true;
    const { model, field, columns, factor } = this;
    const size = columns.length;
    this.position = undefined;
    const unit = covarianceAt(model.priors, position);
    correlateSeparations(unit.correlation, field.layout.separations, this.correlations);
    if (!field.factor(this.correlations, ...perRecord(model, unit))) return false;
    const law = (this.law = priorAt(model.priors, position, unit));
    law.shape += model.records.count / 2;
    for (const [a, indicator] of this.indicators.entries()) {
      field.whiten(indicator, columns[a]);
      for (let b = 0; b <= a; b++) factor[a * size + b] = dot(columns[a], columns[b]);
      // A class with no record has no mean to integrate out.
      if (model.classSizes[a] === 0) factor[a * size + a] = 1;
      else law.shape -= 0.5;
    }
    if (size > 0 && !tryCholesky(factor, size, factor)) return false;
    law.logWeight -= (field.logDeterminant + logDeterminant(factor, size)) / 2;
    this.position = position.slice();
    return true;
  }

  /** prior × |Σ|^(−½) |X'QX|^(−½) (b + q/2)^(−a − (n − p)/2), with q left by generalised least squares. */
  logDensity(position: Float64Array, residuals: Float64Array): number {
    if (!this.moveTo(position)) return -Infinity;
    const { columns, white, law } = this;
    this.field.whiten(residuals, white);
    this.offsets = Float64Array.from(columns, (column) => dot(column, white));
    solve(this.factor, columns.length, this.offsets);
    columns.forEach((column, group) => addScaled(white, -this.offsets[group], column));
    this.rate = law.rate + dot(white, white) / 2;
    const height = law.logWeight - law.shape * Math.log(this.rate);
    return Number.isFinite(height) ? height : -Infinity;
  }

  /** σ² ~ InverseGamma(a + (n − p)/2, b + q/2), for the last residuals given. */
  drawVariance(rng: Rng): number {
    return rng.inverseGamma(this.law.shape, this.rate);
  }

  /** Moves the means behind those residuals to a draw of N((X'QX)⁻¹X'Qy, σ² (X'QX)⁻¹). */
  drawMeans(means: Float64Array, variance: number, rng: Rng): void {
    const size = this.columns.length;
    const noise = solveUpper(this.factor, size, rng.normals(new Float64Array(size)));
    for (let k = 0; k < size; k++) means[k] += this.offsets[k] + Math.sqrt(variance) * noise[k];
  }
}
