// A spanning tree that joins each record to a close one of like direction, and unwrapping along it.
import { TURN, wrap } from "../../../core/circular/angles.ts";
import { type Edge, graphFromEdges, neighboursOf } from "../../../core/spatial/graph.ts";
import { neighbourFinder } from "../../../core/spatial/neighbours.ts";
import { correlateSeparations, separationsOf } from "../../../core/spatial/space-time.ts";
import { type CorrelationPrior, correlationAt } from "../field/correlation.ts";
import type { Records } from "../field/records.ts";

export interface Link {
  ends: Edge;
  /** (1 − correlation) × (0.1 + arc): small where the shorter way round is surely the right one. */
  doubt: number;
}

export interface Tree {
  /** Depth first from record 0, so that each branch is a run of it. */
  order: Int32Array;
  /** By record. The root's parent is itself, and its doubt zero. */
  parents: Int32Array;
  doubts: Float64Array;
}

const NEAREST = 8;

/** From each record to its nearest, and to the nearest earlier one, which joins them all. */
export function linksOf(records: Records, angles: Float64Array, prior: CorrelationPrior): Link[] {
  const { count, places, kmPerStep } = records.layout;
  const nearest = neighbourFinder(places, kmPerStep);
  const pairs = Array.from(angles, (_, i) =>
    [...new Set([...nearest(i, count, NEAREST + 1), ...nearest(i, i, 1)])]
      .filter((j) => j !== i)
      .map((j): Edge => [i, j]),
  ).flat();
  const separations = separationsOf(places, pairs.length, (add) => {
    for (const [i, j] of pairs) add(i, j);
  });
  const middle = correlationAt(prior, new Float64Array(prior.free.length));
  const correlations = correlateSeparations(middle, separations);
  return pairs.map((ends, k) => {
    const arc = Math.abs(wrap(angles[ends[0]] - angles[ends[1]]));
    return { ends, doubt: (1 - correlations[separations.ofPair[k]]) * (0.1 + arc) };
  });
}

/** The tree of least doubt (Kruskal 1956). `merged` sees the lesser of each two sets as they join. */
export function spanningTree(
  count: number,
  links: Link[],
  merged?: (members: number[]) => void,
): Tree {
  const setOf = Array.from({ length: count }, (_, i) => [i]);
  const kept: Link[] = [];
  for (const link of links.toSorted((a, b) => a.doubt - b.doubt)) {
    const [lesser, greater] = link.ends.map((i) => setOf[i]).sort((a, b) => a.length - b.length);
    if (lesser === greater) continue;
    merged?.(lesser);
    for (const i of lesser) (setOf[i] = greater).push(i);
    kept.push(link);
  }
  const graph = graphFromEdges(
    count,
    kept.map(({ ends }) => ends),
  );
  const order = new Int32Array(count);
  const parents = new Int32Array(count);
  for (let done = 0, stack = [0]; done < count; done++) {
    const i = (order[done] = stack.pop()!);
    for (const child of neighboursOf(graph, i)) {
      if (child === parents[i]) continue;
      parents[child] = i;
      stack.push(child);
    }
  }
  const doubts = new Float64Array(count);
  for (const { ends, doubt } of kept)
    doubts[parents[ends[0]] === ends[1] ? ends[0] : ends[1]] = doubt;
  return { order, parents, doubts };
}

/** Gives each record the winding that brings it nearest to its parent. */
export function windAlong({ order, parents }: Tree, angles: Float64Array): Int32Array {
  const windings = new Int32Array(order.length);
  for (const i of order)
    windings[i] = windings[parents[i]] + Math.round((angles[parents[i]] - angles[i]) / TURN);
  return windings;
}
