import { CholeskyDecomposition, Matrix, inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { joined } from "../../../core/linalg/vector.ts";
import { Rng } from "../../../core/random/rng.ts";
import { createKriger } from "../../../core/spatial/field-kriging.ts";
import { Field, layOutField } from "../../../core/spatial/field.ts";
import { maximinOrder, neighbourFinder } from "../../../core/spatial/neighbours.ts";
import { correlateSeparations, kmApart } from "../../../core/spatial/space-time.ts";

const rng = new Rng(4);
const scatter = (count, times) =>
  Float64Array.from({ length: 4 * count }, (_, at) =>
    at % 4 === 3 ? rng.integer(times) : at % 4 === 2 ? 0 : 100 * rng.uniform(),
  );
const range = (count) => Array.from({ length: count }, (_, i) => i);
const gap = (a, b) => Math.max(...Array.from(a, (x, i) => Math.abs(x - b[i])));
const GNEITING = {
  decayPerKm: 0.02,
  spaceExponent: 0.8,
  halfLife: 2,
  timeExponent: 0.7,
  interaction: 0.6,
};

/** Equation 14 of Gneiting (2002), in his parameters, or its Matérn form with ν = 1.5. */
function oracle(
  places,
  { decayPerKm, spaceExponent, halfLife, timeExponent, interaction, smoothness },
) {
  const [a, c] = [halfLife ** (-2 * timeExponent), decayPerKm ** (2 * spaceExponent)];
  const all = range(places.length / 4);
  const entry = (i, j) => {
    const h = Math.hypot(places[4 * i] - places[4 * j], places[4 * i + 1] - places[4 * j + 1]);
    const psi = a * Math.abs(places[4 * i + 3] - places[4 * j + 3]) ** (2 * timeExponent) + 1;
    const x = (decayPerKm * h) / psi ** (interaction / 2);
    if (smoothness) return ((1 + x) * Math.exp(-x)) / psi;
    return Math.exp((-c * h ** (2 * spaceExponent)) / psi ** (interaction * spaceExponent)) / psi;
  };
  return new Matrix(all.map((i) => all.map((j) => entry(i, j))));
}

function factored(layout, correlation, scale, nugget) {
  const field = new Field(layout);
  expect(field.factor(correlateSeparations(correlation, layout.separations), scale, nugget)).toBe(
    true,
  );
  return field;
}

describe.each([
  ["exact", undefined, GNEITING],
  ["exact, Matérn", undefined, { ...GNEITING, smoothness: 1.5 }],
  ["with every neighbour", 40, GNEITING],
])("the field, %s", (_, neighbours, correlation) => {
  const [count, wanted] = [23, 6];
  const places = scatter(count, 3);
  places.copyWithin(4, 0, 4);
  const targets = scatter(wanted, 5);
  targets.set(places.subarray(8, 12));
  const scale = Float64Array.from(range(count), () => 0.5 + rng.uniform());
  const nugget = scale.map(() => 0.01 + 0.1 * rng.uniform());
  const x = rng.normals(new Float64Array(count));
  const all = oracle(joined([places, targets]), correlation);
  const scales = Matrix.diag([...scale]);
  const covariance = scales
    .mmul(all.subMatrix(0, count - 1, 0, count - 1))
    .mmul(scales)
    .add(Matrix.diag([...nugget]));
  const precision = inverse(covariance);
  const solved = precision.mmul(Matrix.columnVector([...x])).to1DArray();
  const layout = layOutField(places, 20, neighbours);

  test("agrees with dense algebra", () => {
    const field = factored(layout, correlation, scale, nugget);
    const root = new CholeskyDecomposition(covariance.clone().add(covariance.transpose()).div(2));
    const logs = root.lowerTriangularMatrix.diag().map(Math.log);
    expect(field.logDeterminant).toBeCloseTo(2 * logs.reduce((a, b) => a + b), 6);
    expect(gap(field.solve(x), solved)).toBeLessThan(1e-6);
    expect(field.quadraticForm(x)).toBeCloseTo(
      solved.reduce((sum, s, i) => sum + s * x[i], 0),
      5,
    );
    expect(
      gap(
        range(count).map((i) => field.precisionAt(i)),
        precision.diag(),
      ),
    ).toBeLessThan(1e-5);
    const white = field.whiten(x);
    field.shift(7, 0.3, white);
    expect(gap(field.colour(white), x.with(7, x[7] + 0.3))).toBeLessThan(1e-10);
  });

  test.each([false, true])("kriges as dense algebra does (joint: %s)", (joint) => {
    const last = count + wanted - 1;
    const cross = all.subMatrix(count, last, 0, count - 1).mmul(scales);
    const expected = all
      .subMatrix(count, last, count, last)
      .sub(cross.mmul(precision).mmul(cross.transpose()));
    const krige = createKriger(layout, targets, joint)(correlation);
    const drawn = (residuals, normals) => {
      const out = new Float64Array(wanted);
      krige(scale, nugget, residuals, Float64Array.from(normals), out);
      return [...out];
    };
    const means = cross.mmul(Matrix.columnVector(solved)).to1DArray();
    expect(gap(drawn(x, range(wanted).fill(0)), means)).toBeLessThan(1e-6);
    const root = new Matrix(
      Matrix.eye(wanted)
        .to2DArray()
        .map((unit) => drawn(new Float64Array(count), unit)),
    );
    const pick = (matrix) => (joint ? matrix.to1DArray() : matrix.diag());
    expect(gap(pick(root.transpose().mmul(root)), pick(expected))).toBeLessThan(1e-6);
  });
});

test("the approximation comes closer with more neighbours", () => {
  const unordered = scatter(300, 1);
  const order = maximinOrder(unordered, 1);
  const places = unordered.map((_, at) => unordered[4 * order[at >> 2] + (at % 4)]);
  const logDeterminant = (neighbours) =>
    factored(layOutField(places, 1, neighbours), GNEITING, 1, 1e-3).logDeterminant;
  // Half the excess of the log-determinant is the Kullback-Leibler divergence from the exact field.
  const divergences = [5, 15, 40].map(
    (each) => (logDeterminant(each) - logDeterminant()) / 2 / 300,
  );
  expect(divergences).toEqual(divergences.toSorted((a, b) => b - a));
  expect(divergences[1]).toBeLessThan(0.02);
  expect(divergences[2]).toBeGreaterThan(0);
});

test("neighbours and the maximin order agree with a full search", () => {
  const places = scatter(200, 4);
  const apart = (i, j) =>
    Math.hypot(kmApart(places, i, j), 10 * (places[4 * i + 3] - places[4 * j + 3]));
  const nearest = neighbourFinder(places, 10);
  for (const i of range(200))
    expect(nearest(i, i, 7)).toEqual(
      range(i)
        .sort((a, b) => apart(i, a) - apart(i, b))
        .slice(0, 7),
    );
  const order = [...maximinOrder(places, 10)];
  const gaps = order.map((i, k) => Math.min(...order.slice(0, k).map((j) => apart(i, j))));
  expect(new Set(order).size).toBe(200);
  expect(gaps.slice(1)).toEqual(gaps.slice(1).sort((a, b) => b - a));
});
