// θ ~ VM(Σ offsets + 2 atan(βᵀx), κ). Every level of every factor has an offset, uniform on the
// circle. Only their sums and differences are identified, and those are β₀ and δ.
// Complex sums are stored as pairs: cosines, then sines.
import { logBesselI0 } from "../../../core/circular/bessel.ts";
import { dot } from "../../../core/linalg/vector.ts";
import type { Design } from "./design.ts";
import type { Priors } from "./priors.ts";

export interface Regression {
  design: Design;
  priors: Priors;
}

export interface Unknowns {
  /** β, on the standardised scale. */
  effects: Float64Array;
  offsets: Float64Array;
  /** κ */
  kappa: number;
}

/** The angles, with the prior's imaginary ones. */
export function weightOf({ design, priors }: Regression): number {
  return design.rows.length + priors.count;
}

export function cellBuffer({ cellStarts }: Design): Float64Array {
  return new Float64Array(2 * (cellStarts.length - 1));
}

export function levelBuffer({ levelStarts }: Design): Float64Array {
  return new Float64Array(2 * levelStarts.at(-1)!);
}

/**
 * Σ exp(i(θ − 2 atan t)) in each cell, with t = βᵀx. The link needs no trigonometry, since
 * exp(−2i atan t) = (1 − t² − 2it) / (1 + t²). The conjugate prior joins the reference cell.
 */
export function sumCells(
  { design, priors }: Regression,
  effects: Float64Array,
  out: Float64Array,
): Float64Array {
  const { cos, sin, x, cellStarts } = design;
  const size = effects.length;
  for (let cell = 0, row = 0, at = 0; 2 * cell < out.length; cell++) {
    let cosines = cell === 0 ? priors.cos : 0;
    let sines = cell === 0 ? priors.sin : 0;
    for (const end = cellStarts[cell + 1]; row < end; row++) {
      let t = 0;
      for (let k = 0; k < size; k++) t += effects[k] * x[at++];
      const slope = 2 / (1 + t * t);
      cosines += cos[row] * (slope - 1) + sin[row] * slope * t;
      sines += sin[row] * (slope - 1) - cos[row] * slope * t;
    }
    out[2 * cell] = cosines;
    out[2 * cell + 1] = sines;
  }
  return out;
}

/** The sum of a cell's offsets, without that of the factor `except`. */
export function cellOffset(
  { cellLevels }: Design,
  offsets: Float64Array,
  cell: number,
  except = -1,
): number {
  let sum = 0;
  for (let f = 0; f < cellLevels.length; f++) if (f !== except) sum += offsets[cellLevels[f][cell]];
  return sum;
}

/** Z for each level of one factor: the resultant of its angles, less every other term. */
export function sumLevels(
  design: Design,
  cellSums: Float64Array,
  offsets: Float64Array,
  factor: number,
  out: Float64Array,
): Float64Array {
  const levels = design.cellLevels[factor];
  out.fill(0, 2 * design.levelStarts[factor], 2 * design.levelStarts[factor + 1]);
  for (let cell = 0; cell < levels.length; cell++) {
    const others = cellOffset(design, offsets, cell, factor);
    const cos = Math.cos(others);
    const sin = Math.sin(others);
    out[2 * levels[cell]] += cellSums[2 * cell] * cos + cellSums[2 * cell + 1] * sin;
    out[2 * levels[cell] + 1] += cellSums[2 * cell + 1] * cos - cellSums[2 * cell] * sin;
  }
  return out;
}

export function lengthAt(sums: Float64Array, level: number): number {
  return Math.sqrt(sums[2 * level] ** 2 + sums[2 * level + 1] ** 2);
}

export function directionAt(sums: Float64Array, level: number): number {
  return Math.atan2(sums[2 * level + 1], sums[2 * level]);
}

/** Σ cos(θ − μ), with the prior's term, from the first factor's resultants. */
export function totalCosine(
  design: Design,
  levelSums: Float64Array,
  offsets: Float64Array,
): number {
  let sum = 0;
  for (let level = 0; level < design.levelStarts[1]; level++) {
    sum += levelSums[2 * level] * Math.cos(offsets[level]);
    sum += levelSums[2 * level + 1] * Math.sin(offsets[level]);
  }
  return sum;
}

/** Σ log I₀(κ|Z|): the likelihood of β with the first factor's offsets integrated out. */
export function collapsedLogLikelihood(
  design: Design,
  cellSums: Float64Array,
  offsets: Float64Array,
  kappa: number,
  levelSums: Float64Array,
): number {
  sumLevels(design, cellSums, offsets, 0, levelSums);
  let sum = 0;
  for (let level = 0; level < design.levelStarts[1]; level++)
    sum += logBesselI0(kappa * lengthAt(levelSums, level));
  return sum;
}

/** Visits each row with the cosine and sine of θ − μ, and the link's slope there. */
export function forEachResidual(
  design: Design,
  { effects, offsets }: Omit<Unknowns, "kappa">,
  visit: (row: number, cos: number, sin: number, slope: number, cell: number) => void,
): void {
  const { cos, sin, x, cellStarts } = design;
  for (let cell = 0; cell + 1 < cellStarts.length; cell++) {
    const offset = cellOffset(design, offsets, cell);
    const [along, across] = [Math.cos(offset), Math.sin(offset)];
    for (let row = cellStarts[cell]; row < cellStarts[cell + 1]; row++) {
      const t = dot(effects, x, effects.length, 0, row * effects.length);
      const slope = 2 / (1 + t * t);
      const meanCos = along * (slope - 1) - across * slope * t;
      const meanSin = across * (slope - 1) + along * slope * t;
      const residualCos = cos[row] * meanCos + sin[row] * meanSin;
      visit(row, residualCos, sin[row] * meanCos - cos[row] * meanSin, slope, cell);
    }
  }
}
