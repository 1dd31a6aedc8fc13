// With its variances fixed the model is one Gaussian. Here that is written out cell by cell, and the
// sampler is run with the same variances, so that the two can be compared.
import { CholeskyDecomposition, Matrix, inverse } from "ml-matrix";
import { ownTargets } from "../../../../core/plugin/data.ts";
import { emptyPrediction } from "../../../../core/plugin/prediction.ts";
import { edgesOf } from "../../../../core/spatial/graph.ts";
import { centredSteps } from "../../../../plugins/areal/mstm/centred.ts";
import {
  drawAreaEffects,
  drawCompletedTable,
  drawWeakPatterns,
  observationsOf,
} from "../../../../plugins/areal/mstm/collapsed.ts";
import { mstm } from "../../../../plugins/areal/mstm/index.ts";
import { meanBuilder } from "../../../../plugins/areal/mstm/sampler.ts";
import { emptyUnknowns, pack } from "../../../../plugins/areal/mstm/state.ts";

/** S [S'(D − A)S]⁻¹ S', which depends only on what S spans. */
export function fieldCovariance({ basis, areaCount, neighbourhood }) {
  if (basis.rank === 0) return Matrix.zeros(areaCount, areaCount);
  const s = Matrix.from1DArray(areaCount, 1 + basis.rank, basis.functions).removeColumn(0);
  const q = Matrix.zeros(areaCount, areaCount);
  for (const [a, b] of edgesOf(neighbourhood.graph)) {
    q.set(a, b, -1)
      .set(b, a, -1)
      .set(a, a, q.get(a, a) + 1)
      .set(b, b, q.get(b, b) + 1);
  }
  return s.mmul(inverse(s.transpose().mmul(q).mmul(s))).mmul(s.transpose());
}

/** For unstandardised data. `at(variable, time, area)` gives Y's mean and sd, in the future too. */
export function exactPosterior(data, model, fixed) {
  const { areaCount: n, timeCount, settings } = model;
  const field = fieldCovariance(model);
  const covariance = ([l, t, i], [m, s, j]) => {
    const sigma = fixed.fieldCovariance[l * data.variables.length + m];
    let sum = sigma * fixed.persistence[0] ** Math.abs(t - s) * field.get(i, j);
    if (l !== m) return sum;
    if (settings.trend === "walk")
      sum += settings.coefficientVariance + Math.min(t, s) * fixed.trendVariances[l];
    else if (t === s) sum += settings.coefficientVariance;
    for (const { values } of data.columns.covariates)
      sum += settings.coefficientVariance * values[t * n + i] * values[s * n + j];
    if (i === j) sum += (fixed.areaVariances?.[l] ?? 0) + (t === s ? fixed.fineVariances[l] : 0);
    return sum;
  };
  const observed = [...data.response.keys()].filter((k) => !Number.isNaN(data.response[k]));
  const cells = observed.map((k) => [
    Math.floor(k / n / timeCount),
    Math.floor(k / n) % timeCount,
    k % n,
  ]);
  const noise = Matrix.diag(observed.map((k) => data.variance?.[k] ?? 0));
  const factor = new CholeskyDecomposition(
    new Matrix(cells.map((a) => cells.map((b) => covariance(a, b))))
      .add(noise)
      .apply(function (i, j) {
        if (j < i) this.set(i, j, this.get(j, i));
      }),
  );
  const z = Matrix.columnVector(observed.map((k) => data.response[k]));
  const solved = factor.solve(z);
  const logRoot = factor.lowerTriangularMatrix.diag().reduce((sum, x) => sum + Math.log(x), 0);
  return {
    logMarginal: -logRoot - (z.dot(solved) + observed.length * Math.log(2 * Math.PI)) / 2,
    at(...cell) {
      const cross = Matrix.columnVector(cells.map((other) => covariance(cell, other)));
      const variance = covariance(cell, cell) - cross.dot(factor.solve(cross));
      return { mean: cross.dot(solved), sd: Math.sqrt(Math.max(0, variance)) };
    },
  };
}

/** With no noise each step moves to its conditional mean, so the sweeps converge to the exact mean. */
const NO_NOISE = { normal: () => 0 };

/** The draw after each sweep of the sampler's Gaussian steps. */
export function* drawsGiven(model, fixed, rng, sweeps) {
  const state = emptyUnknowns(model);
  for (const [name, values] of Object.entries(fixed)) state[name].set(values);
  state.completed = new Float64Array(model.variables.length * model.timeCount * model.areaCount);
  const centred = centredSteps(model);
  const observations = model.variables.map((_, l) => observationsOf(model, l));
  const rebuildMeans = meanBuilder(model, observations);
  for (let sweep = -100; sweep < sweeps; sweep++) {
    for (const step of [centred.projectTable, centred.drawSlopes, centred.drawWeights])
      step(state, rng);
    rebuildMeans(state);
    for (const data of observations) {
      for (const step of [drawAreaEffects, drawWeakPatterns, drawCompletedTable])
        step(model, state, data, rng);
    }
    if (sweep >= 0) yield { latent: pack(state) };
  }
}

export function posteriorMeans(data, model, fixed) {
  const targets = ownTargets(data);
  const out = emptyPrediction(data.variables.length, targets, mstm.predict.surfaces(model));
  const draw = [...drawsGiven(model, fixed, NO_NOISE, 400)].at(-1);
  mstm.predict.predictor(model, targets)(draw, { shared: NO_NOISE, local: NO_NOISE }, out);
  return out.value;
}
