// Moran's I basis functions (Hughes and Haran 2013): the smoothest patterns on a map that a set of
// covariates cannot express.
import { type Eigenpairs, leadingColumns } from "../linalg/eigen.ts";
import { type Operator, largestEigenpairs } from "../linalg/sparse-eigen.ts";
import { addScaled, dot } from "../linalg/vector.ts";
import { Rng } from "../random/rng.ts";
import { type Graph, multiplyAdjacency } from "./graph.ts";

/** Eigenvalues closer than this are tied, and smaller ones are not positive. */
const RESOLUTION = 1e-7;
/** Pairs found beyond the rank, to see where a tie at the rank ends. */
const LOOK_AHEAD = 8;

/**
 * The leading eigenpairs of P A P, where P projects away from the constant and `covariates`. Only
 * positive eigenvalues count, so there may be fewer than `rank`. A tie is never cut, since the result
 * would depend on the order of the areas: a short one is completed, and a long one left out.
 */
export function moranEigenpairs(
  graph: Graph,
  covariates: Float64Array[],
  rank: number,
): Eigenpairs {
  const { size } = graph;
  if (rank === 0 || graph.neighbours.length === 0) {
    return { values: new Float64Array(0), vectors: new Float64Array(0) };
  }
  const excluded = orthonormalColumns([new Float64Array(size).fill(1), ...covariates]).filter(
    (column) => column !== null,
  );
  const count = Math.min(size, rank + LOOK_AHEAD);
  const { values, vectors } = largestEigenpairs(
    moranOperator(graph, excluded),
    size,
    count,
    new Rng(1),
  );
  const kept = rankBetweenTies(values, rank);
  const leading = leadingColumns(vectors, size, count, kept);
  projectAway(excluded, leading, kept);
  return { values: values.slice(0, kept), vectors: leading };
}

function rankBetweenTies(values: Float64Array, rank: number): number {
  const wanted = Math.min(rank, values.filter((value) => value > RESOLUTION).length);
  const cutsTie = (kept: number): boolean => values[kept - 1] - values[kept] < RESOLUTION;
  let kept = wanted;
  while (cutsTie(kept)) kept++;
  if (kept < values.length) return kept;
  kept = wanted;
  while (cutsTie(kept)) kept--;
  return kept;
}

/** Gram-Schmidt. A column that depends on the earlier ones gives null. */
export function orthonormalColumns(columns: Float64Array[]): (Float64Array | null)[] {
  const found: Float64Array[] = [];
  return columns.map((column) => {
    const rest = column.slice();
    projectAway(found, rest, 1);
    projectAway(found, rest, 1);
    const length = Math.sqrt(dot(rest, rest));
    if (!(length > 1e-7 * Math.sqrt(dot(column, column)))) return null;
    found.push(rest.map((x) => x / length));
    return found[found.length - 1];
  });
}

function moranOperator(graph: Graph, excluded: Float64Array[]): Operator {
  const images = excluded.map((unit) => {
    const image = new Float64Array(graph.size);
    multiplyAdjacency(graph, unit, 1, image);
    return image;
  });
  return (block, columns, out) => {
    // A P X = A X − Σ (A u)(u'X), which leaves X as it is.
    multiplyAdjacency(graph, block, columns, out);
    for (const [k, unit] of excluded.entries())
      subtractOuter(out, images[k], along(unit, block, columns));
    projectAway(excluded, out, columns);
  };
}

function projectAway(units: Float64Array[], block: Float64Array, columns: number): void {
  for (const unit of units) subtractOuter(block, unit, along(unit, block, columns));
}

/** u'X */
function along(unit: Float64Array, block: Float64Array, columns: number): Float64Array {
  const sums = new Float64Array(columns);
  for (let i = 0; i < unit.length; i++) addScaled(sums, unit[i], block, columns, 0, i * columns);
  return sums;
}

function subtractOuter(block: Float64Array, left: Float64Array, right: Float64Array): void {
  for (let i = 0; i < left.length; i++)
    addScaled(block, -left[i], right, right.length, i * right.length);
}
