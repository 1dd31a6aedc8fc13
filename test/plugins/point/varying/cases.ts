// Small data sets with every awkward feature, and the model's covariance written out in full.
import { Matrix } from "ml-matrix";
import { Rng } from "../../../../core/random/rng.ts";
import { varying } from "../../../../plugins/point/varying/index.ts";
import { dataset } from "../../../support/model.ts";

/** Priors that do not depend on the data, and that give data of ordinary size. */
export const FIXED_PRIORS = {
  priors: "paper",
  constantPriorSd: 2,
  noisePrior: [3, 0.5],
  fieldPrior: [3, 2],
  spatialPrior: [3, 1],
  stepPrior: [3, 0.4],
  startPrior: [3, 2],
};

export const BOTH = { varyInSpace: ["intercept", "a"], varyInTime: ["intercept", "b"] };

/** Stations in a 100 km square, with covariates a and b. `missing(time index, station)` makes gaps. */
export function stations({ count = 8, times = [0, 1, 2, 3], missing = () => false, seed = 1 }) {
  const rng = new Rng(seed);
  const cells = count * times.length;
  const place = () => Float64Array.from({ length: count }, () => 100 * rng.uniform());
  const column = (name, centre) => ({
    name,
    values: Float64Array.from({ length: cells }, () => centre + rng.normal()),
  });
  const [a, b] = [column("a", 1), column("b", -0.5)];
  return dataset(varying, {
    times,
    sites: { surface: "plane", x: place(), y: place() },
    columns: { covariates: [a, b] },
    response: a.values.map((x, cell) =>
      missing(Math.floor(cell / count), cell % count) ? NaN : 2 + x + rng.normal(),
    ),
  });
}

/**
 * Uneven times. Stations 0 and 1 coincide, and 7 and 8 are never observed. Times 0, 4 and 9 are
 * empty, 2 and 6 share a gap, 3 has two gaps, and 5 and 7 have only three stations.
 */
export function awkward() {
  const data = stations({
    count: 9,
    times: [0, 1, 2, 4, 5, 6.5, 9, 10, 11, 13],
    missing: (t, i) =>
      i >= 7 ||
      [0, 4, 9].includes(t) ||
      ([2, 6].includes(t) && i === 3) ||
      (t === 3 && [1, 5].includes(i)) ||
      ([5, 7].includes(t) && ![0, 2, 6].includes(i)),
  });
  data.sites.x[1] = data.sites.x[0];
  data.sites.y[1] = data.sites.y[0];
  return data;
}

const CORRELATIONS = {
  exponential: (x) => Math.exp(-x),
  gaussian: (x) => Math.exp(-x * x),
  spherical: (x) => (x < 1 ? 1 - 1.5 * x + 0.5 * x ** 3 : 0),
  matern: (x) => (1 + x) * Math.exp(-x),
};

/** The covariance of the underlying value at every cell, on unscaled data. */
export function denseCovariance(data, options, hyper) {
  const { varyInSpace = ["intercept"], varyInTime = ["intercept"], withoutConstant = [] } = options;
  const n = data.units.length;
  const { x, y } = data.sites;
  const terms = [
    { name: "intercept", values: data.response.map(() => 1) },
    ...data.columns.covariates,
  ];
  const dynamic = terms.filter(({ name }) => varyInTime.includes(name));
  const phase = (cell) =>
    data.times.values[Math.floor(cell / n)] % (options.cycleLength ?? Infinity);
  const inTime = (rho, s, t) => {
    const steps = Math.min(s, t) + 1;
    const gathered = rho === 1 ? steps : (1 - rho ** (2 * steps)) / (1 - rho ** 2);
    const variance = rho ** (2 * steps) * hyper.startVariance + gathered * hyper.stepVariance;
    return rho ** Math.abs(s - t) * variance;
  };
  const entry = (p, q) => {
    const distance = Math.hypot(x[p % n] - x[q % n], y[p % n] - y[q % n]);
    const near = CORRELATIONS[hyper.correlation.family](hyper.decay * distance);
    let sum = Math.floor(p / n) === Math.floor(q / n) ? hyper.fieldVariance * near : 0;
    for (const term of terms) {
      let own = withoutConstant.includes(term.name) ? 0 : options.constantPriorSd ** 2;
      if (varyInSpace.includes(term.name)) own += hyper.spatialVariance * near;
      if (dynamic.includes(term)) {
        own += inTime(hyper.persistence[dynamic.indexOf(term)], phase(p), phase(q));
      }
      sum += own * (term.values[p] * term.values[q]);
    }
    return sum;
  };
  const cells = [...data.response.keys()];
  return new Matrix(cells.map((p) => cells.map((q) => entry(p, q))));
}
