import { circularSd, resultant, wrap } from "../../../core/circular/angles.ts";
import type { AngleConvention } from "../../../core/circular/convention.ts";
import type { Dataset } from "../../../core/plugin/data.ts";
import type { Sampling } from "../../../core/plugin/model.ts";
import { centreOf, checkRecords } from "../field/checks.ts";
import { type CorrelationPrior, correlationPrior } from "../field/correlation.ts";
import { type Records, recordsOf } from "../field/records.ts";
import { blocksOf } from "./blocks.ts";
import type { Settings } from "./options.ts";
import { type Link, linksOf } from "./tree.ts";

export interface Priors {
  correlation: CorrelationPrior;
  /** The inverse gamma's shape and scale, for each class's σ². */
  variances: (readonly number[])[];
  nugget: boolean;
  nuggetPrior?: readonly number[];
  coefficientVariance: number;
}

/** All that depends on the directions, apart from the frame and the priors. */
export interface Observed {
  /** Each class's mean direction, in the frame. */
  centres: Float64Array;
  /** Each record's direction in the frame, within half a turn of its class's centre. */
  angles: Float64Array;
  links: Link[];
  /** Sets of records that may turn together, by kind. */
  blocks: Int32Array[][];
}

export interface Prepared extends Observed {
  records: Records;
  convention: AngleConvention;
  /** Angles are measured from this direction, so that the arctangent link turns with the data. */
  frame: number;
  /** The terms of each class: its mean, then a slope for each covariate. */
  terms: number;
  classSizes: number[];
  priors: Priors;
  /** Whether the windings stay as the spanning tree gives them. */
  fixedWindings: boolean;
  /** Cells that cannot be predicted, for want of a class or a covariate. */
  unknownCells: number;
}

const VARIANCE_SHAPE = 2;
/** Bounds on the scale of σ²'s prior: an sd of a twentieth of a degree, and one of 80°. */
const LEAST_VARIANCE = 1e-6;
const MOST_VARIANCE = 2;
/** A smaller class takes the spread of all the records for its prior. */
const FEWEST_FOR_SPREAD = 5;

export function prepare(data: Dataset, settings: Settings): Prepared {
  const records = recordsOf(data, settings);
  checkRecords(data, records, settings);
  const members = anglesByClass(records);
  const frame = centreOf(records.angles);
  const correlation = correlationPrior(records, settings);
  const { nugget, nuggetPrior, variancePrior, coefficientVariance } = settings;
  const variances = members.map(
    (own) => variancePrior ?? scaledTo(own.length < FEWEST_FOR_SPREAD ? records.angles : own),
  );
  const columns = [...data.columns.group, ...data.columns.covariates];
  const isUnknown = (_: number, cell: number): boolean =>
    columns.some(({ values }) => Number.isNaN(values[cell]));
  return {
    records,
    convention: data.angles!,
    frame,
    terms: 1 + records.covariates.length,
    classSizes: members.map((own) => own.length),
    priors: { correlation, variances, nugget, nuggetPrior, coefficientVariance },
    fixedWindings: settings.unwrapping === "tree",
    unknownCells: data.response.filter(isUnknown).length,
    ...observe(records, frame, correlation),
  };
}

export function observe(records: Records, frame: number, correlation: CorrelationPrior): Observed {
  const { classes } = records;
  const centres = Float64Array.from(anglesByClass(records), (own) =>
    own.length > 0 ? wrap(centreOf(own) - frame) : 0,
  );
  const offsets = records.angles.map((angle, i) => wrap(angle - frame - centres[classes[i]]));
  const links = linksOf(records, offsets, correlation);
  return {
    centres,
    angles: offsets.map((offset, i) => offset + centres[classes[i]]),
    links,
    blocks: blocksOf(records, links),
  };
}

export function anglesByClass({ angles, classes, classNames }: Records): Float64Array[] {
  return classNames.map((_, group) => angles.filter((_, i) => classes[i] === group));
}

function scaledTo(angles: Float64Array): number[] {
  const variance = circularSd(resultant(angles).length) ** 2;
  return [VARIANCE_SHAPE, Math.min(MOST_VARIANCE, Math.max(LEAST_VARIANCE, variance))];
}

export function sampling({ classSizes }: Prepared): Sampling {
  return { chains: 2, warmup: 400, draws: 1000, thin: classSizes.length > 1 ? 2 : 1 };
}
