// The radii and coefficients in coordinates that are nearly independent of each other and of the
// covariance, so that moves in them can be long ones.
//
// Given the earlier records, record i's scaled radius ρ = r√A has density ∝ ρ exp(−(ρ − a)²/2), and
// its innovation is ρ − 1/ρ − a. The first √n radii are far apart and the directions pin them down,
// so they are taken as logarithms. Those, and the coefficients, are in units of the field's spread
// between neighbours, since the directions fix that ratio: this is the joint move of the scale.
import { radiusMode } from "../../../core/circular/projected-normal.ts";
import { dot } from "../../../core/linalg/vector.ts";
import { type Components, fillMeans, perAxis } from "./covariance.ts";
import type { Prepared } from "./prepare.ts";

export interface Latent {
  radii: Float64Array;
  coefficients: Float64Array;
}

/** A point has a coordinate for each record, then for each coefficient. */
export function pointSize({ records, coefficientCount }: Prepared): number {
  return records.count + coefficientCount;
}

export class Innovations {
  private readonly model: Prepared;
  private readonly pinned: number;
  private readonly radii: Float64Array;
  private readonly coefficients: Float64Array;
  private readonly means: Float64Array[];
  private readonly residuals: Float64Array[];
  /** The standardised errors of each record, along and across its direction. */
  private readonly errors: Float64Array[];
  private readonly adjoints: Float64Array[];

  constructor(model: Prepared) {
    this.model = model;
    this.pinned = Math.round(Math.sqrt(model.records.count));
    this.radii = new Float64Array(model.records.count);
    this.coefficients = new Float64Array(model.coefficientCount);
    this.means = perAxis(model);
    this.residuals = perAxis(model);
    this.errors = perAxis(model);
    this.adjoints = perAxis(model);
  }

  /** Finds the point of a state, and returns the log density there, short of the covariance's prior. */
  locate(components: Components, { radii, coefficients }: Latent, point: Float64Array): number {
    const unit = Math.exp(components.logSpread);
    this.radii.set(radii);
    coefficients.forEach((x, k) => (point[radii.length + k] = x / unit));
    return this.trace(components, point, true);
  }

  /** The log density at a point. `copyTo` and `gradient` then refer to it. */
  visit(components: Components, point: Float64Array): number {
    return this.trace(components, point, false);
  }

  copyTo({ radii, coefficients }: Latent): void {
    radii.set(this.radii);
    coefficients.set(this.coefficients);
  }

  private trace(components: Components, point: Float64Array, fromRadii: boolean): number {
    const { count, layout } = this.model.records;
    const { starts, columns } = layout.pattern;
    const { radii, coefficients } = this;
    const { sharpness, logSpread } = components;
    const [{ weights: firstWeights }, { weights: secondWeights }] = components.fields;
    const [firstUnits, secondUnits] = components.units;
    const [firstMeans, secondMeans] = this.means;
    const [first, second] = this.residuals;
    const [along, across] = this.errors;
    for (let k = 0; k < coefficients.length; k++)
      coefficients[k] = point[count + k] * Math.exp(logSpread);
    fillMeans(this.model, components.covariance, coefficients, this.means);
    let squares = dot(coefficients, coefficients) / this.model.priors.coefficientVariance;
    let logJacobian = coefficients.length * logSpread;
    let jacobian = 1;
    for (let i = 0; i < count; i++) {
      const last = starts[i + 1] - 1;
      let x = firstWeights[last] * firstMeans[i];
      let y = secondWeights[last] * secondMeans[i];
      for (let at = starts[i]; at < last; at++) {
        const j = columns[at];
        x -= firstWeights[at] * first[j];
        y -= secondWeights[at] * second[j];
      }
      const sd = 1 / sharpness[i];
      const cos = firstWeights[last] * firstUnits[i] * sd;
      const sin = secondWeights[last] * secondUnits[i] * sd;
      const a = cos * x + sin * y;
      if (fromRadii) {
        const scaled = radii[i] * sharpness[i];
        point[i] = i < this.pinned ? Math.log(radii[i]) - logSpread : scaled - 1 / scaled - a;
      } else
        radii[i] = i < this.pinned ? Math.exp(point[i] + logSpread) : sd * radiusMode(a + point[i]);
      const rho = radii[i] * sharpness[i];
      first[i] = radii[i] * firstUnits[i] - firstMeans[i];
      second[i] = radii[i] * secondUnits[i] - secondMeans[i];
      along[i] = rho - a;
      across[i] = sin * x - cos * y;
      squares += along[i] * along[i] + across[i] * across[i];
      // r for polar coordinates, times the slope of r in its coordinate.
      jacobian *=
        i < this.pinned ? radii[i] * radii[i] : (radii[i] * sd * rho * rho) / (1 + rho * rho);
      if (jacobian > 1e-100 && jacobian < 1e100) continue;
      logJacobian += Math.log(jacobian);
      jacobian = 1;
    }
    return logJacobian + Math.log(jacobian) - (squares + components.logDeterminant) / 2;
  }

  /** The gradient of the last log density, by running it backwards. */
  gradient(components: Components, out: Float64Array): void {
    const { radii, coefficients } = this;
    const unit = Math.exp(components.logSpread);
    const { records, terms, design, priors } = this.model;
    const { starts, columns } = records.layout.pattern;
    const { sharpness, covariance } = components;
    const [{ weights: firstWeights }, { weights: secondWeights }] = components.fields;
    const [firstUnits, secondUnits] = components.units;
    const [along, across] = this.errors;
    const [first, second] = this.adjoints.map((adjoint) => adjoint.fill(0));
    coefficients.forEach(
      (x, k) => (out[records.count + k] = (-unit * x) / priors.coefficientVariance),
    );
    for (let i = records.count - 1; i >= 0; i--) {
      const last = starts[i + 1] - 1;
      const sd = 1 / sharpness[i];
      const cos = firstWeights[last] * firstUnits[i] * sd;
      const sin = secondWeights[last] * secondUnits[i] * sd;
      const rho = radii[i] * sharpness[i];
      const share = 1 / (1 + rho * rho);
      const later = (first[i] * firstUnits[i] + second[i] * secondUnits[i]) * sd;
      const pull = rho * (later - along[i]);
      out[i] = i < this.pinned ? pull + 2 : rho * share * (pull + 1 + 2 * share);
      const ofCentre = i < this.pinned ? along[i] : along[i] + out[i];
      const x = cos * ofCentre - sin * across[i];
      const y = sin * ofCentre + cos * across[i];
      for (let at = starts[i]; at < last; at++) {
        const j = columns[at];
        first[j] -= firstWeights[at] * x;
        second[j] -= secondWeights[at] * y;
      }
      const firstMean = firstWeights[last] * x - first[i];
      const secondMean = secondWeights[last] * y - second[i];
      const ahead = covariance.cos * firstMean - covariance.sin * secondMean;
      const aside = covariance.sin * firstMean + covariance.cos * secondMean;
      for (
        let k = 0, at = records.count + 2 * terms * records.classes[i];
        k < terms;
        k++, at += 2
      ) {
        out[at] += unit * design[i * terms + k] * ahead;
        out[at + 1] += unit * design[i * terms + k] * aside;
      }
    }
  }
}
