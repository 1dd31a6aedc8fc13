// Small data sets, and the model's covariance and mean written out afresh as dense matrices.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { TURN, wrapPositive } from "../../../../core/circular/angles.ts";
import { Rng } from "../../../../core/random/rng.ts";
import { wrapped } from "../../../../plugins/circular/wrapped/index.ts";
import { dataset } from "../../../support/model.ts";

/** Sites scattered over 100 km. `angle(x, y, t, rng, cell)` gives each cell's direction, or NaN. */
export function scattered({ sites, times = 1, classes = 0, covariate = false, angle }, seed = 1) {
  const rng = new Rng(seed);
  const [x, y] = [0, 1].map(() => Float64Array.from({ length: sites }, () => 100 * rng.uniform()));
  const cells = (value) => Float64Array.from({ length: sites * times }, (_, cell) => value(cell));
  const levels = ["calm", "rough", "storm"].slice(0, classes);
  const columns = {
    group: classes ? [{ name: "sea", levels, values: cells((cell) => cell % classes) }] : [],
    covariates: covariate ? [{ name: "height", values: cells(() => 2 + rng.normal()) }] : [],
  };
  const response = cells((cell) =>
    wrapPositive(angle(x[cell % sites], y[cell % sites], Math.floor(cell / sites), rng, cell)),
  );
  return dataset(wrapped, { response, times, sites: { surface: "plane", x, y }, columns });
}

/** Gently varying, on both sides of north. */
export const northerly = (x, y, t, rng) =>
  0.3 * Math.sin(x / 25 + t / 2) + 0.2 * Math.cos(y / 30) - 0.1 + 0.05 * rng.normal();

/** Gneiting's correlation between two cells, for the powered exponential. */
export function gneiting({ sites, times }, correlation, a, b) {
  const { decayPerKm, spaceExponent, halfLife, timeExponent, interaction } = correlation;
  const count = sites.x.length;
  const [i, j] = [a % count, b % count];
  const km = Math.hypot(sites.x[i] - sites.x[j], sites.y[i] - sites.y[j]);
  const lag = Math.abs(times.values[Math.floor(a / count)] - times.values[Math.floor(b / count)]);
  const psi = 1 + (lag / halfLife) ** (2 * timeExponent);
  return (
    Math.exp(-((decayPerKm * km) ** (2 * spaceExponent)) / psi ** (interaction * spaceExponent)) /
    psi
  );
}

/** Of the smooth field between two lists of cells, with each record's nugget if they are one list. */
export function denseCovariance(data, { correlation, sds, nuggets }, rows, columns) {
  const classOf = (cell) => data.columns.group[0]?.values[cell] ?? 0;
  return new Matrix(
    Array.from(rows, (a) =>
      Array.from(columns ?? rows, (b) => {
        const smooth = sds[classOf(a)] * sds[classOf(b)] * gneiting(data, correlation, a, b);
        return smooth + (!columns && a === b ? nuggets[classOf(a)] : 0);
      }),
    ),
  );
}

export function logNormalDensity(covariance, residuals) {
  const factor = new CholeskyDecomposition(covariance);
  const column = Matrix.columnVector(Array.from(residuals));
  const logs = factor.lowerTriangularMatrix.diag().map(Math.log);
  const quadratic = column.dot(factor.solve(column));
  return -logs.reduce((a, b) => a + b) - quadratic / 2 - (logs.length / 2) * Math.log(TURN);
}
