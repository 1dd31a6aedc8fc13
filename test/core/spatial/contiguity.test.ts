import { expect, test } from "vitest";
import { Rng } from "../../../core/random/rng.ts";
import { contiguity } from "../../../core/spatial/contiguity.ts";
import { components, edgesOf, joinComponents } from "../../../core/spatial/graph.ts";
import { geometry, rectangle, squares } from "../../support/areas.ts";

const edges = (...given) => edgesOf(contiguity(...given));

test("a grid has its sides as rook edges, and its diagonals too as queen edges", () => {
  expect(edges(squares(5, 4), "rook")).toHaveLength(4 * 4 + 5 * 3);
  expect(edges(squares(5, 4), "queen")).toHaveLength(31 + 2 * 4 * 3);
});

test.each(["queen", "rook"])("%s neighbours survive rounding", (rule) => {
  const rng = new Rng(1);
  const shaken = squares(8, 8).map(([[ring]]) => {
    const moved = ring.map((x) => x + 2e-5 * (rng.uniform() - 0.5));
    moved.set(moved.subarray(0, 2), moved.length - 2);
    return [[moved]];
  });
  expect(edges(shaken, rule)).toEqual(edges(squares(8, 8), rule));
});

test("bricks that share no vertex are neighbours", () => {
  const bricks = [rectangle(0, 0, 2, 1), rectangle(2, 0, 4, 1), rectangle(1, 1, 3, 2)];
  expect(edges(bricks, "rook").join(" ")).toBe("0,1 0,2 1,2");
});

test("an area that fills a hole, one that overlaps, and a second part all touch", () => {
  const ring = [[rectangle(0, 0, 3, 3)[0][0], rectangle(1, 1, 2, 2)[0][0]]];
  const twoParts = [...rectangle(9, 9, 10, 10), ...rectangle(-1, 0, 0, 1)];
  const shapes = [ring, rectangle(1, 1, 2, 2), rectangle(2.9, 1, 4, 2), twoParts];
  expect(edges(shapes, "rook").join(" ")).toBe("0,1 0,2 0,3");
});

test("on an exact map a near miss stays apart, unless the snap distance spans it", () => {
  const shapes = [...squares(2, 1), rectangle(2.00002, 1.00002, 3, 2)];
  expect(edges(shapes).join(" ")).toBe("0,1");
  expect(edges(shapes, "queen", 0.001).join(" ")).toBe("0,1 1,2");
});

test("islands are joined by the shortest links that connect the map", () => {
  const shapes = [
    ...squares(3, 1),
    rectangle(10, 0, 11, 1),
    rectangle(12, 0, 13, 1),
    rectangle(0, 5, 1, 6),
  ];
  const graph = contiguity(shapes);
  expect(components(graph)).toEqual([[0, 1, 2], [3], [4], [5]]);
  const joined = joinComponents(graph, geometry(shapes).sites);
  expect(joined.links.map((link) => link.toSorted().join()).sort()).toEqual(["0,5", "2,3", "3,4"]);
  expect(components(joined.graph)).toHaveLength(1);
});
