import { symmetricEigen } from "../../../core/linalg/eigen.ts";
import { multiply } from "../../../core/linalg/product.ts";
import { contiguity } from "../../../core/spatial/contiguity.ts";
import {
  type Edge,
  type Graph,
  components,
  joinComponents,
  multiplyAdjacency,
} from "../../../core/spatial/graph.ts";
import { moranEigenpairs } from "../../../core/spatial/moran.ts";
import { EARTH_RADIUS_KM, type MultiPolygon, type Sites } from "../../../core/spatial/sites.ts";
import type { Settings } from "./options.ts";

export interface Neighbourhood {
  /** With the added links. */
  graph: Graph;
  /** The sizes of the map's separate parts before any link was added, largest first. */
  parts: number[];
  links: Edge[];
}

export interface Basis {
  rank: number;
  /** areas × (1 + rank), orthonormal. The constant comes first, then the smoothest pattern. */
  functions: Float64Array;
  /** κ, the diagonal of K*⁻¹, for each function. The constant has a prior of its own, and 0 here. */
  precisions: Float64Array;
}

export function neighbourhoodOf(
  shapes: MultiPolygon[],
  sites: Sites,
  settings: Settings,
): Neighbourhood {
  const metresInUnit = 1000 * (sites.surface === "plane" ? 1 : (EARTH_RADIUS_KM * Math.PI) / 180);
  const snap = settings.snapMetres === undefined ? undefined : settings.snapMetres / metresInUnit;
  const graph = contiguity(shapes, settings.neighbours, snap);
  const parts = components(graph).map((part) => part.length);
  return {
    parts,
    ...(settings.islands === "join" ? joinComponents(graph, sites) : { graph, links: [] }),
  };
}

export function defaultRank(areas: number): number {
  return Math.min(300, Math.max(30, Math.round(areas / 10)));
}

/**
 * Moran's basis S, rotated so that the prior precision S'(D − A)S is diagonal. With `rescale`, the
 * field's variance averages 1 over the areas, so that its prior means the same on every map.
 */
export function basisOf(
  graph: Graph,
  covariates: Float64Array[],
  wanted: number,
  rescale: boolean,
): Basis {
  const areas = graph.size;
  const { values, vectors } = moranEigenpairs(graph, covariates, wanted);
  const rank = values.length;
  const width = 1 + rank;
  const functions = new Float64Array(areas * width);
  const precisions = new Float64Array(width);
  for (let i = 0; i < areas; i++) functions[i * width] = 1 / Math.sqrt(areas);
  if (rank === 0) return { rank, functions, precisions };

  const roughness = symmetricEigen(targetPrecision(graph, vectors, rank), rank);
  const rotated = multiply(vectors, roughness.vectors, areas, rank, rank);
  // A pattern that is flat on each part of a broken map has κ = 0: it takes the smallest true κ.
  const smallest = roughness.values.findLast((value) => value > 1e-8) ?? 1;
  let meanVariance = 0;
  for (let j = 1; j <= rank; j++) {
    const from = rank - j;
    let largest = 0;
    for (let at = from; at < rotated.length; at += rank) {
      if (Math.abs(rotated[at]) > Math.abs(largest)) largest = rotated[at];
    }
    for (let i = 0; i < areas; i++)
      functions[i * width + j] = Math.sign(largest) * rotated[i * rank + from];
    precisions[j] = Math.max(smallest, roughness.values[from]);
    meanVariance += 1 / precisions[j] / areas;
  }
  return { rank, functions, precisions: precisions.map((x) => (rescale ? x * meanVariance : x)) };
}

/** S'(D − A)S. Hughes and Haran (2013). */
function targetPrecision(graph: Graph, vectors: Float64Array, rank: number): Float64Array {
  const image = new Float64Array(vectors.length);
  multiplyAdjacency(graph, vectors, rank, image);
  for (let i = 0; i < graph.size; i++) {
    const degree = graph.starts[i + 1] - graph.starts[i];
    for (let at = i * rank; at < (i + 1) * rank; at++) image[at] = degree * vectors[at] - image[at];
  }
  return multiply(vectors, image, rank, graph.size, rank, { transposeA: true });
}
