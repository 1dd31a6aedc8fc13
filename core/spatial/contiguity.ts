// Which areas touch. Boundaries are compared side against side, within a tolerance, so that neighbours
// need not share vertices: rounded coordinates and T-junctions both count.
import Flatbush from "flatbush";
import { median } from "../stats/summary.ts";
import { type Edge, type Graph, graphFromEdges } from "./graph.ts";
import { type Box, boundingBox } from "./polygon.ts";
import type { MultiPolygon } from "./sites.ts";

/** Queen neighbours share at least a point; rook neighbours share a stretch of boundary. */
export type Contiguity = "queen" | "rook";

/** Of the median area's diagonal: about 6 m for US counties, and 20 cm for a city's districts. */
const RELATIVE_TOLERANCE = 1e-4;
/** In tolerances. Corners that meet only roughly seem to share a few. */
const SHORTEST_STRETCH = 10;
/** Corners touch when their gap is within this many times the usual gap along shared boundaries. */
const CORNER_ALLOWANCE = 10;

interface Contact {
  /** How far two boundaries run together. */
  length: number;
  /** Their closest approach. */
  gap: number;
}

/**
 * `snap` is the widest gap that counts as touching, in the units of the coordinates. Without it the
 * map decides: where shared boundaries match exactly, corners that nearly meet are truly apart.
 */
export function contiguity(
  shapes: MultiPolygon[],
  rule: Contiguity = "queen",
  snap?: number,
): Graph {
  const tolerance = snap ?? defaultTolerance(shapes);
  const pairs = new Map<number, Contact>();
  let gapSum = 0;
  let gapCount = 0;
  forEachContact(shapes, tolerance, (pair, { length, gap }) => {
    const before = pairs.get(pair) ?? { length: 0, gap };
    pairs.set(pair, { length: before.length + length, gap: Math.min(before.gap, gap) });
    if (length <= 2 * tolerance) return;
    gapSum += gap;
    gapCount++;
  });
  const cornerGap = snap ?? 1e-4 * tolerance + CORNER_ALLOWANCE * (gapSum / gapCount || 0);
  const touches = ({ length, gap }: Contact): boolean =>
    length > SHORTEST_STRETCH * tolerance || (rule === "queen" && gap <= cornerGap);
  const edges = [...pairs]
    .filter(([, contact]) => touches(contact))
    .map(([pair]): Edge => [Math.floor(pair / shapes.length), pair % shapes.length]);
  return graphFromEdges(shapes.length, edges);
}

/** Visits every two sides that meet. The pair of shapes a < b is numbered a × count + b. */
function forEachContact(
  shapes: MultiPolygon[],
  tolerance: number,
  visit: (pair: number, contact: Contact) => void,
): void {
  const { ends, owners } = sidesOf(shapes);
  if (owners.length === 0) return;
  const boxOf = (side: number, margin: number): Box => [
    Math.min(ends[4 * side], ends[4 * side + 2]) - margin,
    Math.min(ends[4 * side + 1], ends[4 * side + 3]) - margin,
    Math.max(ends[4 * side], ends[4 * side + 2]) + margin,
    Math.max(ends[4 * side + 1], ends[4 * side + 3]) + margin,
  ];
  const index = new Flatbush(owners.length);
  for (let side = 0; side < owners.length; side++) index.add(...boxOf(side, 0));
  index.finish();
  for (let side = 0; side < owners.length; side++) {
    const isLater = (other: number): boolean => owners[other] > owners[side];
    for (const other of index.search(...boxOf(side, tolerance), isLater)) {
      const contact = contactOf(ends, 4 * side, 4 * other, tolerance);
      if (contact) visit(owners[side] * shapes.length + owners[other], contact);
    }
  }
}

function defaultTolerance(shapes: MultiPolygon[]): number {
  const diagonals = shapes
    .map((shape) => boundingBox(shape.flat()))
    .map(([west, south, east, north]) => Math.hypot(east - west, north - south))
    .filter(Number.isFinite);
  return diagonals.length > 0 ? RELATIVE_TOLERANCE * median(diagonals) : 0;
}

/** Every side of every ring as x₀, y₀, x₁, y₁, with the index of its shape. */
function sidesOf(shapes: MultiPolygon[]): { ends: Float64Array; owners: Int32Array } {
  const count = shapes.flat(2).reduce((sum, ring) => sum + Math.max(0, ring.length / 2 - 1), 0);
  const ends = new Float64Array(4 * count);
  const owners = new Int32Array(count);
  let side = 0;
  for (const [owner, shape] of shapes.entries()) {
    for (const ring of shape.flat()) {
      for (let k = 0; k + 3 < ring.length; k += 2) {
        for (let part = 0; part < 4; part++) ends[4 * side + part] = ring[k + part];
        owners[side++] = owner;
      }
    }
  }
  return { ends, owners };
}

/** Sides that cross belong to areas that overlap, which are neighbours by either rule. */
function contactOf(ends: Float64Array, a: number, b: number, tolerance: number): Contact | null {
  const points = [a, a + 2, b, b + 2];
  const gaps = points.map((point, k) => distanceToSide(ends, point, k < 2 ? b : a));
  const near = points.filter((_, k) => gaps[k] <= tolerance);
  if (near.length === 0) {
    return straddles(ends, a, b) && straddles(ends, b, a) ? { length: Infinity, gap: 0 } : null;
  }
  let longest = 0;
  for (const p of near) {
    for (const q of near) {
      longest = Math.max(longest, (ends[p] - ends[q]) ** 2 + (ends[p + 1] - ends[q + 1]) ** 2);
    }
  }
  return { length: Math.sqrt(longest), gap: Math.min(...gaps) };
}

function distanceToSide(ends: Float64Array, point: number, side: number): number {
  const dx = ends[side + 2] - ends[side];
  const dy = ends[side + 3] - ends[side + 1];
  const x = ends[point] - ends[side];
  const y = ends[point + 1] - ends[side + 1];
  const share = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy) || 0));
  return Math.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2);
}

/** Whether the ends of one side lie on opposite hands of the line through another. */
function straddles(ends: Float64Array, side: number, line: number): boolean {
  const hand = (point: number): number =>
    (ends[line + 2] - ends[line]) * (ends[point + 1] - ends[line + 1]) -
    (ends[line + 3] - ends[line + 1]) * (ends[point] - ends[line]);
  return hand(side) * hand(side + 2) < 0;
}
