// Cov Z = C ⊗ V + diag(φ²) ⊗ I. Along V's axes, the two components of Z are independent fields.
// A position holds the correlation's coordinates, then two for V, then one for each class's φ.
import type { Rng } from "../../../core/random/rng.ts";
import { Field } from "../../../core/spatial/field.ts";
import {
  type SpaceTimeCorrelation,
  correlateSeparations,
} from "../../../core/spatial/space-time.ts";
import { logistic, logit } from "../../../core/stats/special.ts";
import { correlationAt, drawCorrelationPrior, logCorrelationPrior } from "../field/correlation.ts";
import type { Prepared } from "./prepare.ts";

/** Nine times in ten, the field's two sd are within a factor of three. */
const SHAPE_SD = 0.5;
/** φ is exponential (Simpson and others 2017), and above half the field's sd one time in twenty. */
const NOISE_RATE = 6;
/** φ's coordinate is this times √φ, on which a posterior piled up near zero is nearly symmetric. */
const NOISE_SCALE = 10;

export interface Covariance {
  correlation: SpaceTimeCorrelation;
  /** V's entries in the frame: along, between, across. */
  matrix: [number, number, number];
  /** The direction of V's first axis in the frame, and the sd along each axis. */
  cos: number;
  sin: number;
  scales: [number, number];
  /** φ² of each class. */
  nuggets: Float64Array;
}

export function positionSize({ priors }: Prepared): number {
  return priors.correlation.free.length + 2 + priors.nuggets;
}

/** V = exp [[a, b], [b, −a]], whose determinant is 1; or, as published, σ = eᵃ and ρ = tanh b. */
function shapeMatrix(a: number, b: number, published: boolean): Covariance["matrix"] {
  if (published) return [Math.exp(2 * a), Math.exp(a) * Math.tanh(b), 1];
  const length = Math.hypot(a, b);
  const slope = length > 0 ? Math.sinh(length) / length : 1;
  return [Math.cosh(length) + slope * a, slope * b, Math.cosh(length) - slope * a];
}

export function covarianceAt({ priors, records }: Prepared, position: Float64Array): Covariance {
  const at = priors.correlation.free.length;
  const matrix = shapeMatrix(position[at], position[at + 1], priors.variancePrior !== undefined);
  const [along, between, across] = matrix;
  const axis = Math.atan2(2 * between, along - across) / 2;
  const major = (along + across) / 2 + Math.hypot((along - across) / 2, between);
  return {
    correlation: correlationAt(priors.correlation, position),
    matrix,
    cos: Math.cos(axis),
    sin: Math.sin(axis),
    scales: [Math.sqrt(major), Math.sqrt((along * across - between * between) / major)],
    nuggets: Float64Array.from(records.classNames, (_, k) =>
      priors.nuggets > 0 ? (position[at + 2 + k] / NOISE_SCALE) ** 4 : 0,
    ),
  };
}

/** Of the coordinates, up to a constant. */
export function logPrior({ priors }: Prepared, position: Float64Array): number {
  const { correlation, variancePrior, nuggetPrior } = priors;
  const [a, b, ...nuggets] = position.subarray(correlation.free.length);
  const inverseGamma = ([shape, scale]: readonly number[], log: number): number =>
    -shape * log - scale * Math.exp(-log);
  let sum = logCorrelationPrior(correlation, position);
  sum += variancePrior
    ? inverseGamma(variancePrior, 2 * a) - 2 * Math.log(Math.cosh(b))
    : (-0.5 * (a * a + b * b)) / SHAPE_SD ** 2;
  for (const x of nuggets) {
    if (!(x > 0)) return -Infinity;
    const noise = (x / NOISE_SCALE) ** 2;
    sum += nuggetPrior
      ? inverseGamma(nuggetPrior, 2 * Math.log(noise)) - Math.log(x)
      : Math.log(x) - NOISE_RATE * noise;
  }
  return sum;
}

export function drawPosition({ priors }: Prepared, rng: Rng): Float64Array {
  const { variancePrior, nuggetPrior } = priors;
  const inverseGamma = ([shape, scale]: readonly number[]): number =>
    rng.inverseGamma(shape, scale);
  const shape = variancePrior
    ? [Math.log(inverseGamma(variancePrior)) / 2, logit(rng.uniform()) / 2]
    : [SHAPE_SD * rng.normal(), SHAPE_SD * rng.normal()];
  const nuggets = Array.from({ length: priors.nuggets }, () => {
    const noise = nuggetPrior
      ? Math.sqrt(inverseGamma(nuggetPrior))
      : rng.exponential() / NOISE_RATE;
    return NOISE_SCALE * Math.sqrt(noise);
  });
  return Float64Array.of(...drawCorrelationPrior(priors.correlation, rng), ...shape, ...nuggets);
}

/** Scattered about the middle of the prior. */
export function startingPosition(model: Prepared, rng: Rng): Float64Array {
  const size = positionSize(model);
  const position = rng.normals(new Float64Array(size)).map((x) => x / 2);
  return position.map((x, k) => (k < size - model.priors.nuggets ? x : 3 * Math.exp(x / 2)));
}

/** A position on scales where its effects are nearly linear: shares in place of their logits. */
export function straightened({ priors }: Prepared, position: Float64Array): Float64Array {
  const { free } = priors.correlation;
  return position.map((x, k) => {
    if (k >= free.length + 2) return x * x;
    return free[k]?.law.kind === "beta" ? logistic(x) : x;
  });
}

/** Each record's φ². */
export function recordNuggets({ records }: Prepared, { nuggets }: Covariance, out: Float64Array) {
  for (let i = 0; i < records.count; i++) out[i] = nuggets[records.classes[i]];
  return out;
}

/** The records' means along V's two axes. */
export function fillMeans(
  { records, terms, design }: Prepared,
  { cos, sin }: Covariance,
  coefficients: Float64Array,
  [first, second]: Float64Array[],
): void {
  for (let i = 0; i < records.count; i++) {
    let x = 0;
    let y = 0;
    for (let k = 0, at = 2 * terms * records.classes[i]; k < terms; k++, at += 2) {
      x += design[i * terms + k] * coefficients[at];
      y += design[i * terms + k] * coefficients[at + 1];
    }
    first[i] = cos * x + sin * y;
    second[i] = cos * y - sin * x;
  }
}

/** The records' unit vectors along V's two axes. */
export function fillUnits(model: Prepared, { cos, sin }: Covariance, units: Float64Array[]): void {
  for (let i = 0; i < model.records.count; i++) {
    units[0][i] = cos * model.cos[i] + sin * model.sin[i];
    units[1][i] = cos * model.sin[i] - sin * model.cos[i];
  }
}

/** An array over the records for each axis. */
export function perAxis({ records }: Prepared): Float64Array[] {
  return [new Float64Array(records.count), new Float64Array(records.count)];
}

/** The two fields at one position. */
export class Components {
  readonly position: Float64Array;
  readonly fields: Field[];
  readonly units: Float64Array[];
  /** √A: one over the sd of a record's radius, given its direction and the earlier records. */
  readonly sharpness: Float64Array;
  covariance!: Covariance;
  /** The mean over records of the log sd across the record's direction, given the earlier ones. */
  logSpread = NaN;
  private readonly model: Prepared;
  private readonly correlations: Float64Array;
  private readonly nuggets: Float64Array;

  constructor(model: Prepared) {
    const { layout, count } = model.records;
    this.model = model;
    this.position = new Float64Array(positionSize(model)).fill(NaN);
    this.fields = [new Field(layout), new Field(layout)];
    this.units = perAxis(model);
    this.sharpness = new Float64Array(count);
    this.correlations = new Float64Array(layout.separations.km.length);
    this.nuggets = new Float64Array(count);
  }

  /** False if the covariance there is not positive definite. */
  moveTo(position: Float64Array): boolean {
    if (position.every((x, k) => x === this.position[k])) return true;
    const { model, fields, units, correlations } = this;
    const { count, layout } = model.records;
    this.position.fill(NaN);
    const covariance = (this.covariance = covarianceAt(model, position));
    correlateSeparations(covariance.correlation, layout.separations, correlations);
    const nuggets = recordNuggets(model, covariance, this.nuggets);
    if (!fields.every((field, l) => field.factor(correlations, covariance.scales[l], nuggets)))
      return false;
    fillUnits(model, covariance, units);
    let logSharpness = 0;
    for (let i = 0; i < count; i++) {
      const diagonal = layout.pattern.starts[i + 1] - 1;
      const first = fields[0].weights[diagonal] * units[0][i];
      const second = fields[1].weights[diagonal] * units[1][i];
      this.sharpness[i] = Math.sqrt(first * first + second * second);
      logSharpness += Math.log(this.sharpness[i]);
    }
    this.logSpread = (logSharpness + this.logDeterminant / 2) / count;
    this.position.set(position);
    return true;
  }

  get logDeterminant(): number {
    return this.fields[0].logDeterminant + this.fields[1].logDeterminant;
  }
}
