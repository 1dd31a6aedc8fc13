// The observed rows, sorted into cells: one for each combination of the factors' levels.
import { InputError } from "../../../core/errors.ts";
import { cholesky } from "../../../core/linalg/cholesky.ts";
import type { Dataset } from "../../../core/plugin/data.ts";
import { listed } from "../../../core/wording.ts";
import { type Covariate, type Factor, observedLevels, valuesOf } from "./terms.ts";

export interface Design {
  covariates: Covariate[];
  factors: Factor[];
  /** Where each factor's levels start, then their total. With no factor, all rows share one level. */
  levelStarts: number[];
  /** Each row's place in the data. */
  rows: Int32Array;
  cos: Float64Array;
  sin: Float64Array;
  /** rows × covariates, standardised. */
  x: Float64Array;
  /** Where each cell's rows start, then their total. Cell 0 has the reference levels, and may be empty. */
  cellStarts: Int32Array;
  /** For each factor, each cell's level among those of all factors. */
  cellLevels: Int32Array[];
}

export function designOf(
  { response, columns }: Dataset,
  observed: number[],
  covariates: Covariate[],
  factors: Factor[],
): Design {
  const references = factors.map(({ first, reference }) => first + reference);
  const cells = new Map([[references.join(), { levels: references, rows: [] as number[] }]]);
  for (const row of observed) {
    const levels = factors.map((factor) => factor.first + valuesOf(columns, factor)[row]);
    const key = levels.join();
    if (!cells.has(key)) cells.set(key, { levels, rows: [] });
    cells.get(key)!.rows.push(row);
  }
  const all = [...cells.values()];
  const rows = Int32Array.from(all.flatMap((cell) => cell.rows));
  const cellStarts = new Int32Array(all.length + 1);
  all.forEach((cell, at) => (cellStarts[at + 1] = cellStarts[at] + cell.rows.length));
  const x = new Float64Array(rows.length * covariates.length);
  for (const [k, covariate] of covariates.entries()) {
    const values = valuesOf(columns, covariate);
    rows.forEach((row, at) => {
      x[at * covariates.length + k] = (values[row] - covariate.centre) / covariate.spread;
    });
  }
  const hasFactors = factors.length > 0;
  return {
    covariates,
    factors,
    levelStarts: hasFactors
      ? [0, ...factors.map((each) => each.first + each.levels.length)]
      : [0, 1],
    rows,
    cos: Float64Array.from(rows, (row) => Math.cos(response[row])),
    sin: Float64Array.from(rows, (row) => Math.sin(response[row])),
    x,
    cellStarts,
    cellLevels: hasFactors
      ? factors.map((_, f) => Int32Array.from(all, ({ levels }) => levels[f]))
      : [Int32Array.of(0)],
  };
}

/** The intercept, each δ and each β. */
export function freeCount({ covariates, factors }: Design): number {
  const turns = factors.reduce((sum, factor) => sum + observedLevels(factor).length - 1, 0);
  return 1 + turns + covariates.length;
}

/** The share of a column that the columns before it leave unexplained: none, and worryingly little. */
const DEPENDENT = 1e-8;
const NEARLY_DEPENDENT = 0.01;

/** Refuses fields whose effects cannot be told apart, from the pivots of the design's Gram matrix. */
export function checkIndependence(design: Design, warnings: string[]): void {
  const { covariates, factors, levelStarts, cellStarts, cellLevels, x } = design;
  const owners = [""];
  const columnOf = new Int32Array(levelStarts.at(-1)!).fill(-1);
  for (const factor of factors) {
    for (const level of observedLevels(factor))
      if (level !== factor.reference) columnOf[factor.first + level] = owners.push(factor.name) - 1;
  }
  const dummies = owners.length;
  const width = covariates.length;
  const size = owners.push(...covariates.map(({ name }) => name));
  const gram = new Float64Array(size * size);
  for (let cell = 0; cell + 1 < cellStarts.length; cell++) {
    const ones = [0, ...cellLevels.map((levels) => columnOf[levels[cell]]).filter((j) => j > 0)];
    for (const i of ones)
      for (const j of ones) gram[i * size + j] += cellStarts[cell + 1] - cellStarts[cell];
    for (let row = cellStarts[cell]; row < cellStarts[cell + 1]; row++) {
      for (let k = 0, at = row * width; k < width; k++) {
        const start = (dummies + k) * size;
        for (const j of ones) gram[start + j] += x[at + k];
        for (let j = 0; j <= k; j++) gram[start + dummies + j] += x[at + k] * x[at + j];
      }
    }
  }
  for (let j = 0; j < size; j++) gram[j * size + j] *= 1 + DEPENDENT / 100;
  const factor = cholesky(gram, size);
  for (let j = 1; j < size; j++) {
    const share = factor[j * size + j] ** 2 / gram[j * size + j];
    if (share > (j < dummies ? DEPENDENT : NEARLY_DEPENDENT)) continue;
    const earlier = [...new Set(owners.slice(1, j))].filter((name) => name !== owners[j]);
    const others = listed(earlier.map((name) => `"${name}"`));
    if (share <= DEPENDENT)
      throw new InputError(
        `"${owners[j]}" repeats what is in ${others} (they are collinear), so their effects cannot be told apart. Leave one of them out.`,
      );
    warnings.push(
      `"${owners[j]}" nearly repeats what is in ${others}, so their separate effects are poorly determined. Consider leaving one out.`,
    );
  }
}
