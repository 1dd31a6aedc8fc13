import { wrap, wrapPositive } from "../../../core/circular/angles.ts";
import { joined } from "../../../core/linalg/vector.ts";
import type { Draw, Parameter } from "../../../core/plugin/model.ts";
import { rounded } from "../../../core/wording.ts";
import { correlationParameters } from "../field/correlation.ts";
import { type Covariance, covarianceAt, positionSize } from "./covariance.ts";
import type { Prepared } from "./prepare.ts";

export interface Unknowns {
  position: Float64Array;
  coefficients: Float64Array;
  radii: Float64Array;
}

export function pack({ position, coefficients, radii }: Unknowns): Float32Array {
  return Float32Array.from(joined([position, coefficients, radii]));
}

export function unpack(model: Prepared, latent: Draw["latent"]): Unknowns {
  const all = Float64Array.from(latent);
  const size = positionSize(model);
  return {
    position: all.subarray(0, size),
    coefficients: all.subarray(size, size + model.coefficientCount),
    radii: all.subarray(size + model.coefficientCount),
  };
}

interface Row extends Parameter {
  value(covariance: Covariance, coefficients: Float64Array): number;
}

/** "meanDirection", "meanDirection[storm]", "turn[depth, storm]". */
export function indexed(name: string, ...indices: string[]): string {
  const given = indices.filter(Boolean);
  return given.length > 0 ? `${name}[${given.join(", ")}]` : name;
}

/** Lengths are in units of the field's sd, the geometric mean of its two. */
function unitOf({ scales }: Covariance): number {
  return Math.sqrt(scales[0] * scales[1]);
}

function classRows({ records, terms, frame, priors }: Prepared, group: number): Row[] {
  const own = records.classNames[group];
  const where = own && ` (${own})`;
  const first = 2 * terms * group;
  /** The mean vector with covariates at their means, or with one of them an sd above. */
  const vector = (coefficients: Float64Array, term: number): number[] =>
    [0, 1].map(
      (k) => coefficients[first + k] + (term > 0 ? coefficients[first + 2 * term + k] : 0),
    );
  const direction = (coefficients: Float64Array, term = 0): number => {
    const [x, y] = vector(coefficients, term);
    return Math.atan2(y, x);
  };
  const length = (coefficients: Float64Array, term = 0): number =>
    Math.hypot(...vector(coefficients, term));
  const rows: Row[] = [
    {
      name: indexed("meanDirection", own),
      label: `direction of the mean vector${where}`,
      angle: "direction",
      value: (_, coefficients) => wrapPositive(frame + direction(coefficients)),
    },
    {
      name: indexed("steadiness", own),
      label: `length of the mean vector, in field sd${where}`,
      value: (covariance, coefficients) => length(coefficients) / unitOf(covariance),
    },
  ];
  for (const [k, { name, spread }] of records.covariates.entries()) {
    const rise = `as ${name} rises by ${rounded(spread)} from its mean${where}`;
    rows.push(
      {
        name: indexed("turn", name, own),
        label: `turn ${rise}`,
        angle: "turn",
        value: (_, coefficients) => wrap(direction(coefficients, k + 1) - direction(coefficients)),
      },
      {
        name: indexed("steadying", name, own),
        label: `growth of the mean vector ${rise}`,
        value: (covariance, coefficients) =>
          (length(coefficients, k + 1) - length(coefficients)) / unitOf(covariance),
      },
    );
  }
  if (priors.nuggets === 0) return rows;
  const noise: Row = {
    name: indexed("noise", own),
    label: `sd of the noise, in field sd${where}`,
    value: (covariance) => Math.sqrt(covariance.nuggets[group]) / unitOf(covariance),
  };
  return [...rows, noise];
}

function rowsOf(model: Prepared): Row[] {
  return [
    ...model.records.classNames.flatMap((_, group) => classRows(model, group)),
    ...correlationParameters(model.priors.correlation).map((row): Row => ({
      ...row,
      value: ({ correlation }) => row.value(correlation),
    })),
    {
      name: "stretch",
      label: "field's sd along the data's mean direction, over that across it",
      value: ({ matrix: [along, , across] }) => Math.sqrt(along / across),
    },
    {
      name: "skew",
      label: "correlation of the field along and across the data's mean direction",
      value: ({ matrix: [along, between, across] }) => between / Math.sqrt(along * across),
    },
  ];
}

export function parameters(model: Prepared): Parameter[] {
  return rowsOf(model).map(({ name, label, angle }) => ({ name, label, angle }));
}

/** From the unknowns to the values of `parameters`. */
export function reported(model: Prepared): (unknowns: Omit<Unknowns, "radii">) => Float64Array {
  const rows = rowsOf(model);
  return ({ position, coefficients }) => {
    const covariance = covarianceAt(model, position);
    return Float64Array.from(rows, (row) => row.value(covariance, coefficients));
  };
}
