// The sampler of Bakar, Kokic and Jin (2016), appendices 1 and 2, re-derived: nothing is integrated
// out. A second implementation, for even steps, an exponential correlation and AR(1) dynamics.
import { CholeskyDecomposition, Matrix, inverse, solve } from "ml-matrix";
import { drawTruncatedNormal } from "../../../../core/random/truncated.ts";
import { mean } from "../../../../core/stats/summary.ts";

/** One covariate z, with y = α₀ + α₁z + β(s) z + b(t) + η + ε. Returns each parameter's draws. */
export function plainGibbs(data, options, sweeps, rng) {
  const n = data.units.length;
  const times = [...data.times.values.keys()];
  const column = (values, t) => Matrix.columnVector([...values.subarray(t * n, (t + 1) * n)]);
  const z = times.map((t) => column(data.columns.covariates[0].values, t));
  const observed = times.filter((t) => column(data.response, t).to1DArray().some(Number.isFinite));
  const one = Matrix.ones(n, 1);
  const X = z.map((each) => one.clone().addColumn(1, each.to1DArray()));
  const { x, y } = data.sites;
  const distances = new Matrix(
    [...x].map((_, i) => [...x].map((_, k) => Math.hypot(x[i] - x[k], y[i] - y[k]))),
  );
  const sum = (part) => times.map(part).reduce((a, b) => Matrix.add(a, b));
  const total = (part) => times.map(part).reduce((a, b) => a + b);
  const root = (A) =>
    new CholeskyDecomposition(Matrix.add(A, A.transpose()).div(2)).lowerTriangularMatrix;
  const normal = (P, h) => {
    const noise = Matrix.columnVector(h.to1DArray().map(() => rng.normal()));
    return solve(P, root(P).mmul(noise).add(h));
  };
  const scalar = (precision, linear) => linear / precision + rng.normal() / Math.sqrt(precision);
  const inverseGamma = ([shape, scale], count, squares) =>
    rng.inverseGamma(shape + count / 2, scale + squares / 2);

  let [noise, field, spatial, step, start, rho, decay] = [1, 1, 1, 1, 1, 0.5, 0.03];
  let alpha = Matrix.zeros(2, 1);
  let beta = Matrix.zeros(n, 1);
  /** b[t + 1] belongs to time t. */
  const b = [0, ...times.map(() => 0)];
  const O = times.map(() => Matrix.zeros(n, 1));
  const v = (t) =>
    X[t]
      .mmul(alpha)
      .add(Matrix.mul(z[t], beta))
      .add(b[t + 1]);
  const eta = (t) => Matrix.sub(O[t], v(t));
  const rows = [];

  for (let sweep = 0; sweep < sweeps; sweep++) {
    const inverseS = inverse(Matrix.mul(distances, -decay).exp());
    const Q = Matrix.div(inverseS, field);
    const Y = times.map((t) =>
      column(
        data.response.map((value, cell) => {
          const drawn = Math.floor(cell / n) === t && Number.isNaN(value);
          return drawn ? O[t].get(cell % n, 0) + Math.sqrt(noise) * rng.normal() : value;
        }),
        t,
      ),
    );
    for (const t of times) {
      O[t] = normal(Matrix.eye(n).div(noise).add(Q), Matrix.div(Y[t], noise).add(Q.mmul(v(t))));
    }
    alpha = normal(
      sum((t) => X[t].transpose().mmul(Q).mmul(X[t])).add(
        Matrix.eye(2).div(options.constantPriorSd ** 2),
      ),
      sum((t) =>
        X[t]
          .transpose()
          .mmul(Q)
          .mmul(eta(t).add(X[t].mmul(alpha))),
      ),
    );
    beta = normal(
      sum((t) => z[t].mmul(z[t].transpose()).mul(Q)).add(Matrix.div(inverseS, spatial)),
      sum((t) => Q.mmul(eta(t).add(Matrix.mul(z[t], beta))).mul(z[t])),
    );
    for (const t of times) {
      const more = t + 1 < times.length;
      b[t + 1] = scalar(
        Q.sum() + (more ? 1 + rho * rho : 1) / step,
        Q.mmul(eta(t).add(b[t + 1])).sum() + (rho * (b[t] + (more ? b[t + 2] : 0))) / step,
      );
    }
    b[0] = scalar((rho * rho) / step + 1 / start, (rho * b[1]) / step);
    const lagged = total((t) => b[t] ** 2);
    rho = drawTruncatedNormal(
      total((t) => b[t] * b[t + 1]) / lagged,
      Math.sqrt(step / lagged),
      0,
      1,
      rng,
    );

    const scatter = sum((t) => eta(t).mmul(eta(t).transpose()));
    const cells = n * times.length;
    noise = inverseGamma(
      options.noisePrior,
      cells,
      total((t) => Matrix.sub(Y[t], O[t]).norm() ** 2),
    );
    field = inverseGamma(options.fieldPrior, cells, scatter.dot(inverseS));
    spatial = inverseGamma(options.spatialPrior, n, beta.dot(inverseS.mmul(beta)));
    step = inverseGamma(
      options.stepPrior,
      times.length,
      total((t) => (b[t + 1] - rho * b[t]) ** 2),
    );
    start = inverseGamma(options.startPrior, 1, b[0] ** 2);

    const logTarget = (phi) => {
      const S = Matrix.mul(distances, -phi).exp();
      const logRoot = root(S)
        .diag()
        .reduce((all, each) => all + Math.log(each), 0);
      const squares = scatter.dot(inverse(S)) / field + beta.dot(solve(S, beta)) / spatial;
      const [shape, rate] = options.decayPrior;
      return shape * Math.log(phi) - rate * phi - (times.length + 1) * logRoot - squares / 2;
    };
    const proposal = decay * Math.exp(0.7 * rng.normal());
    if (logTarget(proposal) - logTarget(decay) > -rng.exponential()) decay = proposal;

    rows.push({
      intercept: alpha.get(0, 0) + mean(observed.map((t) => b[t + 1])),
      "effect[a]": alpha.get(1, 0) + beta.mean(),
      noiseVariance: noise,
      fieldVariance: field,
      "spatialVariance[a]": spatial,
      "stepVariance[intercept]": step,
      "startVariance[intercept]": start,
      "persistence[intercept]": rho,
      decayPerKm: decay,
    });
  }
  const kept = rows.slice(sweeps / 20);
  return Object.fromEntries(
    Object.keys(rows[0]).map((name) => [name, Float64Array.from(kept, (row) => row[name])]),
  );
}
