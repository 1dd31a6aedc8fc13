// Orders and nearest neighbours in space and time, where one unit of time counts as `kmPerStep`.
import type { Places } from "./space-time.ts";

function stretched(places: Places, kmPerStep: number): Float64Array {
  return places.map((x, at) => (at % 4 === 3 ? x * kmPerStep : x));
}

function squaredGap(points: Float64Array, i: number, j: number): number {
  const x = points[4 * i] - points[4 * j];
  const y = points[4 * i + 1] - points[4 * j + 1];
  const z = points[4 * i + 2] - points[4 * j + 2];
  const t = points[4 * i + 3] - points[4 * j + 3];
  return x * x + y * y + z * z + t * t;
}

/** Each place in turn is the furthest from all before it: coarse to fine (Guinness 2018). */
export function maximinOrder(places: Places, kmPerStep: number): Int32Array {
  const points = stretched(places, kmPerStep);
  const count = points.length / 4;
  const order = Int32Array.from({ length: count }, (_, i) => i);
  const gaps = new Float64Array(count).fill(Infinity);
  for (let done = 1; done < count; done++) {
    let best = done;
    for (let k = done; k < count; k++) {
      const gap = squaredGap(points, order[k], order[done - 1]);
      if (gap < gaps[k]) gaps[k] = gap;
      if (gaps[k] > gaps[best]) best = k;
    }
    [order[done], order[best]] = [order[best], order[done]];
    gaps[best] = gaps[done];
  }
  return order;
}

interface Branch {
  /** The least index below it, so that a search among early places can pass it over. */
  first: number;
  members?: Int32Array;
  split?: { axis: number; at: number; low: Branch; high: Branch };
}

const LEAF = 16;

function grow(points: Float64Array, members: Int32Array): Branch {
  if (members.length <= LEAF) return { first: Math.min(...members), members };
  const widths = [0, 1, 2, 3].map((axis) => {
    let [least, most] = [Infinity, -Infinity];
    for (const i of members) {
      least = Math.min(least, points[4 * i + axis]);
      most = Math.max(most, points[4 * i + axis]);
    }
    return most - least;
  });
  const axis = widths.indexOf(Math.max(...widths));
  members.sort((i, j) => points[4 * i + axis] - points[4 * j + axis]);
  const half = members.length >> 1;
  const at = points[4 * members[half] + axis];
  const low = grow(points, members.subarray(0, half));
  const high = grow(points, members.subarray(half));
  return { first: Math.min(low.first, high.first), split: { axis, at, low, high } };
}

/** A k-d tree's search: up to `count` places nearest to `place`, among those below `before`. */
export function neighbourFinder(
  places: Places,
  kmPerStep: number,
): (place: number, before: number, count: number) => number[] {
  const points = stretched(places, kmPerStep);
  const root = grow(
    points,
    Int32Array.from({ length: points.length / 4 }, (_, i) => i),
  );
  return (place, before, count) => {
    const found: number[] = [];
    const gaps: number[] = [];
    const offer = (other: number): void => {
      const gap = squaredGap(points, place, other);
      if (found.length === count && gap >= gaps[count - 1]) return;
      let at = Math.min(found.length, count - 1);
      for (; at > 0 && gaps[at - 1] > gap; at--) {
        gaps[at] = gaps[at - 1];
        found[at] = found[at - 1];
      }
      gaps[at] = gap;
      found[at] = other;
    };
    const search = ({ first, members, split }: Branch): void => {
      if (first >= before) return;
      for (const other of members ?? []) if (other < before) offer(other);
      if (!split) return;
      const beyond = points[4 * place + split.axis] - split.at;
      search(beyond < 0 ? split.low : split.high);
      if (found.length < count || beyond * beyond < gaps[count - 1])
        search(beyond < 0 ? split.high : split.low);
    };
    search(root);
    return found;
  };
}
