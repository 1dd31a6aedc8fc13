import { CholeskyDecomposition, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { wrap } from "../../../../core/circular/angles.ts";
import { ownTargets } from "../../../../core/plugin/data.ts";
import { emptyPrediction } from "../../../../core/plugin/prediction.ts";
import { Rng } from "../../../../core/random/rng.ts";
import {
  Components,
  covarianceAt,
  drawPosition,
} from "../../../../plugins/circular/projected/covariance.ts";
import { createGibbs } from "../../../../plugins/circular/projected/gibbs.ts";
import { projected } from "../../../../plugins/circular/projected/index.ts";
import { Innovations, pointSize } from "../../../../plugins/circular/projected/innovations.ts";
import { CALIBRATION_LIMIT } from "../../../support/calibration.ts";
import { prepare } from "../../../support/model.ts";
import { SYSTEMS, calibrateSystem, network, worstChange } from "./stations.ts";

const range = (count) => Array.from({ length: count }, (_, i) => i);
const logRoot = (matrix) =>
  new CholeskyDecomposition(matrix).lowerTriangularMatrix
    .diag()
    .reduce((sum, x) => sum + Math.log(x), 0);

describe.each(["exact", "neighbours"])("against the full 2n × 2n model: %s", (computation) => {
  const data = network({ stations: 5, times: [0, 2], classes: true, covariate: true });
  const hidden = 7;
  data.response[hidden] = NaN;
  const model = prepare(projected, data, { computation, correlation: "exponential" });
  const { cells, count, covariates } = model.records;
  const rng = new Rng(3);
  const position = drawPosition(model, rng);
  const radii = Float64Array.from(cells, () => 0.5 + rng.uniform());
  const coefficients = rng.normals(new Float64Array(8));
  const components = new Components(model);
  components.moveTo(position);
  const innovations = new Innovations(model);
  const point = new Float64Array(pointSize(model));
  const height = innovations.locate(components, { radii, coefficients }, point);

  const { correlation: c, matrix, nuggets } = covarianceAt(model, position);
  const correlation = (a, b) => {
    const { x, y } = data.sites;
    const psi = 1 + (a < 5 === b < 5 ? 0 : 2 / c.halfLife) ** (2 * c.timeExponent);
    const km = Math.hypot(x[a % 5] - x[b % 5], y[a % 5] - y[b % 5]);
    return Math.exp((-c.decayPerKm * km) / psi ** (c.interaction / 2)) / psi;
  };
  const shape = new Matrix([matrix.slice(0, 2), matrix.slice(1)]);
  const covariance = (rows, columns) =>
    new Matrix(rows.map((a) => columns.map((b) => correlation(a, b)))).kroneckerProduct(shape);
  const meanAt = (cell, k) => {
    const depth =
      (data.columns.covariates[0].values[cell] - covariates[0].centre) / covariates[0].spread;
    return coefficients[4 * (cell % 2) + k] + depth * coefficients[4 * (cell % 2) + 2 + k];
  };
  const all = [...cells];
  const total = covariance(all, all).add(
    Matrix.diag(all.flatMap((cell) => [0, 1].map(() => nuggets[cell % 2]))),
  );
  const residuals = Matrix.columnVector(
    all.flatMap((cell, i) =>
      [Math.cos, Math.sin].map(
        (part, k) => radii[i] * part(data.response[cell] - model.frame) - meanAt(cell, k),
      ),
    ),
  );
  const solved = solve(total, residuals);
  const slopes = (of) =>
    range(point.length).map((k) => {
      const [low, high] = [-1e-6, 1e-6].map((by) => of(point.with(k, point[k] + by)));
      return high.map((x, i) => (x - low[i]) / 2e-6);
    });

  test("the log density, with a numerical Jacobian", () => {
    const jacobian = new Matrix(
      slopes((at) => {
        const state = { radii: radii.slice(), coefficients: coefficients.slice() };
        innovations.visit(components, at);
        innovations.copyTo(state);
        return [...state.radii, ...state.coefficients];
      }),
    );
    const squares = residuals.dot(solved) + coefficients.reduce((sum, x) => sum + (x * x) / 20, 0);
    const polar = radii.reduce((sum, radius) => sum + Math.log(radius), 0);
    const expected = polar + logRoot(jacobian.gram()) - logRoot(total) - squares / 2;
    expect(count).toBe(9);
    expect(height).toBeCloseTo(expected, 5);
    expect(innovations.visit(components, point)).toBeCloseTo(height, 9);
  });

  test("its gradient", () => {
    const expected = slopes((at) => [innovations.visit(components, at)]);
    const found = point.slice();
    innovations.visit(components, point);
    innovations.gradient(components, found);
    found.forEach((slope, k) => expect(slope).toBeCloseTo(expected[k][0], 4));
  });

  test("the kriged vector", () => {
    const targets = ownTargets(data);
    const out = emptyPrediction(1, targets, []);
    const still = { normals: (array) => array.fill(0), normal: () => 0 };
    const latent = Float64Array.of(...position, ...coefficients, ...radii);
    projected.predict.predictor(model, targets)({ latent }, { local: still }, out);
    for (const cell of [hidden, 2]) {
      const [x, y] = covariance([cell], all)
        .mmul(solved)
        .to1DArray()
        .map((z, k) => z + meanAt(cell, k));
      expect(wrap(out.value[cell] - model.frame - Math.atan2(y, x))).toBeCloseTo(0, 6);
    }
  });
});

test.each(Object.keys(SYSTEMS))("sweeps keep the joint distribution: %s", (name) => {
  expect(worstChange(SYSTEMS[name], 1500)).toBeLessThan(CALIBRATION_LIMIT);
});

test.each(["drawRadii", "drawCoefficients", "drawScale"])("%s alone keeps it too", (name) => {
  const stepFor = (model) => {
    const [gibbs, components] = [createGibbs(model), new Components(model)];
    return (state, rng) => components.moveTo(state.position) && gibbs[name](components, state, rng);
  };
  const worst = worstChange(SYSTEMS["classes and a covariate"], 6000, stepFor);
  expect(worst).toBeLessThan(CALIBRATION_LIMIT);
});

test("the sampler and its predictions are calibrated", () => {
  const { scores, worst } = calibrateSystem(SYSTEMS.space, 100, { warmup: 40, draws: 20, thin: 6 });
  expect(worst, JSON.stringify(scores)).toBeLessThan(CALIBRATION_LIMIT);
});
