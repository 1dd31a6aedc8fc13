// Where to put the knots of a low-rank surface. The same sites always give the same knots.
import { Rng } from "../random/rng.ts";
import { cartesian, selectSites, type Sites } from "./sites.ts";

export const KNOT_PLACEMENTS = {
  kmeans: "Centres of clusters of stations (k-means)",
  grid: "A regular grid over the stations",
  cover: "Stations chosen to cover the network evenly",
} as const;

export type KnotPlacement = keyof typeof KNOT_PLACEMENTS;

const DEGREES_PER_RADIAN = 180 / Math.PI;
const RESTARTS = 5;
const MOST_ROUNDS = 100;

/** At most `count` distinct knots: fewer if there are fewer places, or no grid has that many cells. */
export function placeKnots(sites: Sites, count: number, placement: KnotPlacement): Sites {
  const places = distinctSites(sites);
  if (places.x.length === 1) return places;
  if (placement === "grid") return gridKnots(places, count);
  if (count >= places.x.length) return places;
  return placement === "cover" ? coveringKnots(places, count) : clusterCentres(places, count);
}

/** The first of each set of sites that coincide, to a millimetre. */
export function distinctSites(sites: Sites): Sites {
  const points = cartesian(sites).map((km) => Math.round(km * 1e6));
  const first = new Map<string, number>();
  for (const i of sites.x.keys()) {
    const key = points.subarray(3 * i, 3 * i + 3).join();
    if (!first.has(key)) first.set(key, i);
  }
  return selectSites(sites, [...first.values()]);
}

function squaredChord(a: Float64Array, i: number, b: Float64Array, j: number): number {
  let sum = 0;
  for (let k = 0; k < 3; k++) sum += (a[3 * i + k] - b[3 * j + k]) ** 2;
  return sum;
}

/** Each centre's points, and every point's squared distance from its centre. */
function assign(points: Float64Array, centres: Float64Array) {
  const members = Array.from({ length: centres.length / 3 }, (): number[] => []);
  const squares = new Float64Array(points.length / 3).fill(Infinity);
  for (let i = 0; i < squares.length; i++) {
    let nearest = 0;
    for (let j = 0; j < members.length; j++) {
      const square = squaredChord(points, i, centres, j);
      if (square < squares[i]) [squares[i], nearest] = [square, j];
    }
    members[nearest].push(i);
  }
  return { members, squares };
}

/** Points taken in turn, each by `choose` from the squared distances to those already taken. */
function seeds(
  points: Float64Array,
  count: number,
  first: number,
  choose: (squares: Float64Array) => number,
): number[] {
  const squares = new Float64Array(points.length / 3).fill(Infinity);
  const taken = [first];
  while (taken.length < count) {
    const latest = taken[taken.length - 1];
    for (let i = 0; i < squares.length; i++) {
      squares[i] = Math.min(squares[i], squaredChord(points, i, points, latest));
    }
    taken.push(choose(squares));
  }
  return taken;
}

function centreOf(points: Float64Array, members: number[]): number[] {
  return [0, 1, 2].map(
    (k) => members.reduce((sum, i) => sum + points[3 * i + k], 0) / members.length,
  );
}

function fromCartesian(points: Float64Array, surface: Sites["surface"]): Sites {
  const x = new Float64Array(points.length / 3);
  const y = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) {
    const [a, b, c] = points.subarray(3 * i, 3 * i + 3);
    x[i] = surface === "plane" ? a : Math.atan2(b, a) * DEGREES_PER_RADIAN;
    y[i] = surface === "plane" ? b : Math.atan2(c, Math.hypot(a, b)) * DEGREES_PER_RADIAN;
  }
  return { surface, x, y };
}

/** Lloyd's rounds from k-means++ seeds (Arthur and Vassilvitskii 2007): the best of a few starts. */
function clusterCentres(sites: Sites, count: number): Sites {
  const points = cartesian(sites);
  const rng = new Rng(1);
  let best = { centres: points, loss: Infinity };
  for (let start = 0; start < RESTARTS; start++) {
    const first = rng.integer(sites.x.length);
    const taken = seeds(points, count, first, (squares) => rng.categorical(squares.map(Math.log)));
    const centres = cartesian(selectSites(sites, taken));
    let loss = Infinity;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const { members, squares } = assign(points, centres);
      const total = squares.reduce((sum, square) => sum + square);
      if (total >= loss) break;
      loss = total;
      for (const [j, own] of members.entries()) {
        if (own.length > 0) centres.set(centreOf(points, own), 3 * j);
      }
    }
    if (loss < best.loss) best = { centres, loss };
  }
  return fromCartesian(best.centres, sites.surface);
}

/**
 * Sites that keep the greatest distance to a knot small: farthest-first seeds (Gonzalez 1985), each
 * then moved to the most central site among those that it serves.
 */
function coveringKnots(sites: Sites, count: number): Sites {
  const points = cartesian(sites);
  const serve = (taken: number[]) => assign(points, cartesian(selectSites(sites, taken)));
  const mostCentral = (own: number[]) => {
    const reach = own.map((i) => extent(own.map((j) => squaredChord(points, i, points, j)))[1]);
    return own[reach.indexOf(extent(reach)[0])];
  };
  let best = { taken: [0], reach: Infinity };
  for (let start = 0; start < RESTARTS; start++) {
    const first = Math.floor((start * sites.x.length) / RESTARTS);
    let taken = seeds(points, count, first, (squares) => squares.indexOf(extent(squares)[1]));
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const moved = serve(taken).members.map(mostCentral);
      if (moved.join() === taken.join()) break;
      taken = moved;
    }
    const reach = extent(serve(taken).squares)[1];
    if (reach < best.reach) best = { taken, reach };
  }
  return selectSites(sites, best.taken);
}

/** The sphere is first turned to bring the sites to 0°, 0°, far from the poles and the 180th meridian. */
function gridKnots(sites: Sites, count: number): Sites {
  if (sites.surface === "plane") return occupiedCells(sites, count);
  const middle = Float64Array.from(centreOf(cartesian(sites), [...sites.x.keys()]));
  const {
    x: [east],
    y: [north],
  } = fromCartesian(middle, "sphere");
  const cells = occupiedCells(turn(turn(sites, 1, -east), 2, -north), count);
  return turn(turn(cells, 2, north), 1, east);
}

/** Turns the sphere so that the point 0°, 0° moves east (axis 1) or north (axis 2). */
function turn(sites: Sites, axis: 1 | 2, degrees: number): Sites {
  const points = cartesian(sites);
  const cos = Math.cos(degrees / DEGREES_PER_RADIAN);
  const sin = Math.sin(degrees / DEGREES_PER_RADIAN);
  for (let at = 0; at < points.length; at += 3) {
    const [a, b] = [points[at], points[at + axis]];
    points[at] = cos * a - sin * b;
    points[at + axis] = sin * a + cos * b;
  }
  return fromCartesian(points, "sphere");
}

/** The centres of the square cells that hold a site, on the grid that has most nearly `count` of them. */
function occupiedCells({ surface, x, y }: Sites, count: number): Sites {
  const [west, east] = extent(x);
  const [south, north] = extent(y);
  let best = [[(west + east) / 2, (south + north) / 2]];
  const widest = Math.max(east - west, north - south);
  for (let size = widest; size > widest / (4 * count) && best.length < count; size /= 1.01) {
    const cells = new Map<string, number[]>();
    for (let i = 0; i < x.length; i++) {
      const row = cellCentre(y[i], south, north, size);
      const width = surface === "sphere" ? size / Math.cos(row / DEGREES_PER_RADIAN) : size;
      const cell = [cellCentre(x[i], west, east, width), row];
      cells.set(cell.join(), cell);
    }
    if (cells.size > 2 * count) break;
    if (cells.size <= count && cells.size > best.length) best = [...cells.values()];
  }
  return {
    surface,
    x: Float64Array.from(best, (cell) => cell[0]),
    y: Float64Array.from(best, (cell) => cell[1]),
  };
}

function extent(values: Iterable<number>): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** The middle of the cell that holds `value`, among cells of `size` centred on the span. */
function cellCentre(value: number, low: number, high: number, size: number): number {
  const cells = Math.max(1, Math.ceil((high - low) / size));
  const start = (low + high - cells * size) / 2;
  const index = Math.max(0, Math.min(cells - 1, Math.floor((value - start) / size)));
  return start + (index + 0.5) * size;
}
