import { expect, test } from "vitest";
import { Rng } from "../../../core/random/rng.ts";
import { distinctSites, placeKnots } from "../../../core/spatial/knots.ts";
import { distancesKm, selectSites } from "../../../core/spatial/sites.ts";

const PLACEMENTS = ["kmeans", "grid", "cover"];

function sitesOf(surface, points) {
  return {
    surface,
    x: Float64Array.from(points, (p) => p[0]),
    y: Float64Array.from(points, (p) => p[1]),
  };
}

/** The greatest distance from a site to its nearest knot. */
function reachKm(sites, knots) {
  return Math.max(
    ...sites.x.map((_, i) => Math.min(...distancesKm(selectSites(sites, [i]), knots))),
  );
}

const lattice = sitesOf(
  "plane",
  Array.from({ length: 144 }, (_, i) => [i % 12, Math.floor(i / 12)]),
);

test("k-means finds the centres of separate clusters", () => {
  const centres = [
    [0, 0],
    [100, 10],
    [40, 90],
  ];
  const points = centres.flatMap(([x, y]) => [
    [x - 1, y - 1],
    [x + 2, y - 1],
    [x - 1, y + 2],
  ]);
  const knots = placeKnots(sitesOf("plane", points), 3, "kmeans");
  expect(reachKm(sitesOf("plane", centres), knots)).toBeLessThan(1e-9);
});

test("a grid is regular, and leaves out cells with no site", () => {
  const knots = placeKnots(lattice, 9, "grid");
  const columns = [...new Set(knots.x)].sort((a, b) => a - b);
  expect([knots.x.length, columns.length, new Set(knots.y).size]).toEqual([9, 3, 3]);
  expect(columns[2] - columns[1]).toBeCloseTo(columns[1] - columns[0], 10);
  const edges = selectSites(
    lattice,
    [...lattice.x.keys()].filter((i) => i < 12 || i % 12 === 0),
  );
  expect(reachKm(placeKnots(edges, 7, "grid"), edges)).toBeLessThan(2);
});

test("covering knots are sites, and serve a remote site that a crowd would outweigh", () => {
  const sites = sitesOf("plane", [...Array.from(lattice.x, (x, i) => [x, lattice.y[i]]), [25, 5]]);
  const knots = placeKnots(sites, 2, "cover");
  expect(reachKm(knots, sites)).toBe(0);
  expect(reachKm(sites, knots)).toBeLessThan(9);
  expect(reachKm(sites, placeKnots(sites, 2, "kmeans"))).toBeGreaterThan(15);
});

test.each(PLACEMENTS)("%s knots straddle the 180th meridian and surround a pole", (placement) => {
  const rng = new Rng(3);
  const scatter = (place) => sitesOf("sphere", Array.from({ length: 200 }, place));
  const pacific = scatter(() => [((355 + 10 * rng.uniform()) % 360) - 180, 50 + 6 * rng.uniform()]);
  expect(reachKm(pacific, placeKnots(pacific, 16, placement))).toBeLessThan(190);
  const arctic = scatter(() => [360 * rng.uniform() - 180, 90 - 5 * Math.sqrt(rng.uniform())]);
  expect(reachKm(arctic, placeKnots(arctic, 16, placement))).toBeLessThan(330);
});

test.each(PLACEMENTS)("%s knots are distinct and repeatable when sites coincide", (placement) => {
  const sites = sitesOf("plane", [
    [0, 0],
    [0, 0],
    [5, 0],
    [5, 0],
    [9, 0],
  ]);
  for (const count of [1, 2, 5]) {
    const knots = placeKnots(sites, count, placement);
    expect(knots.x.length).toBe(Math.min(count, 3));
    expect(distinctSites(knots)).toEqual(knots);
    expect(placeKnots(sites, count, placement)).toEqual(knots);
  }
  expect(placeKnots(selectSites(sites, [0, 1]), 4, placement).x.length).toBe(1);
});
