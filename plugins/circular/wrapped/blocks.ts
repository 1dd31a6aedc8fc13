// Sets of records that may gain or lose a whole turn together. They depend on the data alone, never
// on the windings, so a draw of a set's shift is a Gibbs step.
import { neighbourFinder } from "../../../core/spatial/neighbours.ts";
import type { Records } from "../field/records.ts";
import { type Link, type Tree, spanningTree } from "./tree.ts";

const NEIGHBOURHOOD_SIZES = [2, 4, 9, 20];
const MOST_BRANCHES = 60;

/** Times, stations, neighbourhoods, clusters of like directions, and the tree's doubtful branches. */
export function blocksOf({ count, layout }: Records, links: Link[]): Int32Array[][] {
  const { places, kmPerStep } = layout;
  const all = Array.from({ length: count }, (_, i) => i);
  const sharing = (key: (i: number) => unknown): number[][] => [...Map.groupBy(all, key).values()];
  const nearest = neighbourFinder(places, kmPerStep);
  const clusters: number[][] = [];
  const tree = spanningTree(count, links, (members) => clusters.push(members));
  return [
    sharing((i) => places[4 * i + 3]),
    sharing((i) => places.subarray(4 * i, 4 * i + 3).join()),
    all.map((i) => nearest(i, count, NEIGHBOURHOOD_SIZES[i % NEIGHBOURHOOD_SIZES.length])),
    clusters,
    doubtfulBranches(tree),
  ]
    .map((kind) => kind.filter(({ length }) => length > 1 && length < count))
    .filter((kind) => kind.length > 0)
    .map((kind) => kind.map((members) => Int32Array.from(members)));
}

/** The lesser side of each of the most doubtful links. */
function doubtfulBranches({ order, parents, doubts }: Tree): number[][] {
  const sizes = new Int32Array(order.length).fill(1);
  for (const i of order.subarray(1).toReversed()) sizes[parents[i]] += sizes[i];
  const all = Array.from(order);
  return all
    .slice(1)
    .sort((i, j) => doubts[j] - doubts[i])
    .slice(0, MOST_BRANCHES)
    .map((i) => {
      const from = order.indexOf(i);
      return 2 * sizes[i] < all.length
        ? all.slice(from, from + sizes[i])
        : all.toSpliced(from, sizes[i]);
    });
}
