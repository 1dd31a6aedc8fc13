// A field's smooth part at other places and times, given its values at the records.
import { NumericalError } from "../errors.ts";
import { cholesky } from "../linalg/cholesky.ts";
import { dot, joined } from "../linalg/vector.ts";
import { Rng } from "../random/rng.ts";
import {
  type FieldLayout,
  type PerRecord,
  atRecord,
  fillCovariance,
  relativeNoise,
} from "./field.ts";
import { jointKriging, krigedMeans, marginalKriging } from "./kriging.ts";
import { neighbourFinder } from "./neighbours.ts";
import {
  type Places,
  type SpaceTimeCorrelation,
  correlateSeparations,
  separationsOf,
} from "./space-time.ts";
import { patternOf, regressOnNeighbours, separationsWithin } from "./vecchia.ts";

/**
 * Writes a draw of the smooth part at unit scale: multiply it by each target's own scale, and add
 * a nugget for a new observation. `normals` holds a standard normal for each target, and zeros give
 * the conditional mean. `scale` and `nugget` are the records', as in `Field.factor`.
 */
export type Krige = (
  scale: PerRecord,
  nugget: PerRecord,
  residuals: Float64Array,
  normals: Float64Array,
  out: Float64Array,
) => void;

/** Takes a correlation. Fields that share it may use the result until the next call. */
export type Kriger = (correlation: SpaceTimeCorrelation) => Krige;

/** More targets than this are drawn jointly from neighbours, even when the field is exact. */
const MOST_EXACT_JOINT = 1000;
const JOINT_NEIGHBOURS = 30;
/** Lets targets coincide with each other and with records. */
const TARGET_JITTER = 1e-9;

export function createKriger(layout: FieldLayout, targets: Places, joint: boolean): Kriger {
  const isExact = !layout.neighbours && !(joint && targets.length / 4 > MOST_EXACT_JOINT);
  return (isExact ? exactKriger : neighbourKriger)(layout, targets, joint);
}

function exactKriger(layout: FieldLayout, targets: Places, joint: boolean): Kriger {
  const { count: known, separations } = layout;
  const count = targets.length / 4;
  const across = separationsOf(joined([layout.places, targets]), known * count, (add) => {
    for (let i = 0; i < known; i++) for (let j = 0; j < count; j++) add(i, known + j);
  });
  const among = separationsWithin(
    targets,
    joint ? [Array.from({ length: count }, (_, j) => j)] : [],
  );
  const all = [separations, across, among];
  const [ofRecords, ofCross, ofTargets] = all.map(({ km }) => new Float64Array(km.length));
  const noise = new Float64Array(known);
  const factor = new Float64Array(known * known);
  const cross = new Float64Array(known * count);
  const square = new Float64Array(joint ? count * count : 0);

  const krige: Krige = (scale, nugget, residuals, normals, out) => {
    relativeNoise(scale, nugget, noise, known);
    cholesky(fillCovariance(separations.ofPair, ofRecords, noise, factor), known, factor);
    const { ofPair } = across;
    for (let pair = 0; pair < cross.length; pair++) cross[pair] = ofCross[ofPair[pair]];
    if (joint) {
      fillCovariance(among.ofPair, ofTargets, new Float64Array(count), square);
      for (let i = 0; i < count; i++) {
        for (let j = 0; j < i; j++) square[j * count + i] = square[i * count + j];
      }
    }
    const kriging = joint
      ? jointKriging(factor, known, cross, count, square)
      : marginalKriging(factor, known, cross, count);
    const standardised = residuals.map((x, i) => x / atRecord(scale, i));
    krigedMeans(kriging, standardised, 1, out);
    const { spread } = kriging;
    for (let j = 0; j < count; j++)
      out[j] += joint ? dot(spread, normals, j + 1, j * count) : spread[j] * normals[j];
  };
  return (correlation) => {
    [ofRecords, ofCross, ofTargets].forEach((out, k) =>
      correlateSeparations(correlation, all[k], out),
    );
    return krige;
  };
}

/** Jointly, targets are drawn in a shuffled order, each from the nearest records and earlier targets. */
function neighbourKriger(layout: FieldLayout, targets: Places, joint: boolean): Kriger {
  const known = layout.count;
  const count = targets.length / 4;
  const order = Int32Array.from({ length: count }, (_, j) => j);
  const shuffle = new Rng(0);
  for (let j = count - 1; joint && j > 0; j--) {
    const other = shuffle.integer(j + 1);
    [order[j], order[other]] = [order[other], order[j]];
  }
  const ordered = targets.map((_, at) => targets[4 * order[at >> 2] + (at % 4)]);
  const places = joined([layout.places, ordered]);
  const nearest = neighbourFinder(places, layout.kmPerStep);
  const neighbours = layout.neighbours ?? JOINT_NEIGHBOURS;
  // Records and targets are sought apart, so that a dense grid does not crowd the records out.
  const nearestTarget = joint ? neighbourFinder(ordered, layout.kmPerStep) : () => [];
  const rows = Array.from(order, (_, k) => [
    ...nearest(known + k, known, neighbours),
    ...nearestTarget(k, k, neighbours).map((other) => known + other),
    known + k,
  ]);
  const pattern = patternOf(rows);
  const { starts, columns } = pattern;
  const separations = separationsWithin(places, rows);
  const correlations = new Float64Array(separations.km.length);
  const noise = new Float64Array(known + count).fill(TARGET_JITTER);
  const values = new Float64Array(known + count);
  const weights = new Float64Array(columns.length);

  const krige: Krige = (scale, nugget, residuals, normals, out) => {
    relativeNoise(scale, nugget, noise, known);
    if (!regressOnNeighbours(pattern, separations.ofPair, correlations, noise, weights))
      throw new NumericalError("The covariance of a place's neighbours is not positive definite.");
    for (let i = 0; i < known; i++) values[i] = residuals[i] / atRecord(scale, i);
    for (let k = 0; k < count; k++) {
      const last = starts[k + 1] - 1;
      let sum = normals[order[k]];
      for (let at = starts[k]; at < last; at++) sum -= weights[at] * values[columns[at]];
      out[order[k]] = values[known + k] = sum / weights[last];
    }
  };
  return (correlation) => {
    correlateSeparations(correlation, separations, correlations);
    return krige;
  };
}
