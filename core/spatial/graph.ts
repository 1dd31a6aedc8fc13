import { type Sites, cartesian } from "./sites.ts";

export type Edge = [number, number];

/** Undirected. Node i's neighbours, in order, run from starts[i] up to starts[i + 1]. */
export interface Graph {
  size: number;
  starts: Int32Array;
  neighbours: Int32Array;
}

/** Repeated edges count once, and loops not at all. */
export function graphFromEdges(size: number, edges: Iterable<Edge>): Graph {
  const sets = Array.from({ length: size }, () => new Set<number>());
  for (const [a, b] of edges) {
    if (a === b) continue;
    sets[a].add(b);
    sets[b].add(a);
  }
  const starts = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) starts[i + 1] = starts[i] + sets[i].size;
  const neighbours = Int32Array.from(sets.flatMap((set) => [...set].sort((a, b) => a - b)));
  return { size, starts, neighbours };
}

export function neighboursOf(graph: Graph, node: number): Int32Array {
  return graph.neighbours.subarray(graph.starts[node], graph.starts[node + 1]);
}

/** Each edge once, with its lower node first. */
export function edgesOf(graph: Graph): Edge[] {
  const edges: Edge[] = [];
  for (let a = 0; a < graph.size; a++) {
    for (const b of neighboursOf(graph, a)) if (a < b) edges.push([a, b]);
  }
  return edges;
}

/** The nodes of each connected part, the largest part first. */
export function components(graph: Graph): number[][] {
  const seen = new Uint8Array(graph.size);
  const parts: number[][] = [];
  for (let first = 0; first < graph.size; first++) {
    if (seen[first]) continue;
    seen[first] = 1;
    const part = [first];
    for (let k = 0; k < part.length; k++) {
      for (const node of neighboursOf(graph, part[k])) {
        if (!seen[node]) part.push(node);
        seen[node] = 1;
      }
    }
    parts.push(part);
  }
  return parts.sort((a, b) => b.length - a.length);
}

/** Links each part to the nearest other, by their closest sites, until one part remains (Borůvka). */
export function joinComponents(graph: Graph, sites: Sites): { graph: Graph; links: Edge[] } {
  const positions = cartesian(sites);
  const links: Edge[] = [];
  for (let parts = components(graph); parts.length > 1; parts = components(graph)) {
    const partOf = new Int32Array(graph.size);
    for (const [index, part] of parts.entries()) for (const node of part) partOf[node] = index;
    const mergedInto = Int32Array.from(parts.keys());
    const root = (part: number): number => {
      while (mergedInto[part] !== part) part = mergedInto[part];
      return part;
    };
    // The largest part need not search: the others come to it.
    for (const part of parts.slice(1)) {
      const link = shortestLink(part, partOf, positions);
      const [from, to] = link.map((node) => root(partOf[node]));
      if (from === to) continue;
      mergedInto[from] = to;
      links.push(link);
    }
    graph = graphFromEdges(graph.size, [...edgesOf(graph), ...links]);
  }
  return { graph, links };
}

function shortestLink(part: number[], partOf: Int32Array, positions: Float64Array): Edge {
  let shortest = Infinity;
  let link: Edge | undefined;
  for (const a of part) {
    for (let b = 0; b < partOf.length; b++) {
      if (partOf[b] === partOf[a]) continue;
      let squared = 0;
      for (let k = 0; k < 3; k++) squared += (positions[3 * a + k] - positions[3 * b + k]) ** 2;
      if (squared < shortest) {
        shortest = squared;
        link = [a, b];
      }
    }
  }
  if (!link) throw new RangeError(`Site ${part[0]} has no position.`);
  return link;
}

/** out ← A X, for the 0/1 adjacency A and a block X of size × columns. */
export function multiplyAdjacency(
  { size, starts, neighbours }: Graph,
  block: Float64Array,
  columns: number,
  out: Float64Array,
): void {
  out.fill(0);
  for (let i = 0; i < size; i++) {
    const row = i * columns;
    const end = starts[i + 1];
    let k = starts[i];
    // Three neighbours at a time, which saves two passes over the row.
    for (; k + 2 < end; k += 3) {
      const a = neighbours[k] * columns;
      const b = neighbours[k + 1] * columns;
      const c = neighbours[k + 2] * columns;
      for (let j = 0; j < columns; j++) out[row + j] += block[a + j] + block[b + j] + block[c + j];
    }
    for (; k < end; k++) {
      const a = neighbours[k] * columns;
      for (let j = 0; j < columns; j++) out[row + j] += block[a + j];
    }
  }
}
