import { cholesky } from "../../../core/linalg/cholesky.ts";
import type { Example, Row } from "../../../core/plugin/example.ts";
import { drawFromCovariance } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { type Sites, distancesKm } from "../../../core/spatial/sites.ts";

/** Iowa, Minnesota and Wisconsin. */
const STATES = ["19", "27", "55"];
const FIRST_YEAR = 2014;
/** The log of the overall level, year by year: a slow fall, a shock and a recovery. */
const TREND = [0.1, 0.05, 0, -0.05, -0.09, -0.11, 0.24, 0.16, 0.04, -0.02];
const RANGE_KM = 110;
const PERSISTENCE = 0.93;

/** Draws smooth surfaces of unit variance: Matérn, with smoothness 3/2. */
function surfaceMaker(sites: Sites, rng: Rng): () => Float64Array {
  const count = sites.x.length;
  const correlation = distancesKm(sites).map(
    (km) => (1 + km / RANGE_KM) * Math.exp(-km / RANGE_KM),
  );
  const factor = cholesky(correlation, count);
  return () => drawFromCovariance(factor, count, rng);
}

export const example: Example = {
  title: "Poverty by county, from a patchy survey (simulated)",
  about:
    "Simulated poverty rates for ten years on the real counties of Iowa, Minnesota and Wisconsin (US Census Bureau, by way of us-atlas). Small counties have wide margins of error and more gaps. The field true_rate holds the values that the simulated survey was measuring.",
  build(atlas, rng) {
    const { ids, names, shapes, sites } = atlas.counties(STATES);
    const surface = surfaceMaker(sites, rng);
    const sizes = surface().map((x) => Math.exp(0.4 * x + 0.6 * rng.normal()));
    const schooling = surface().map(
      (x, i) => 25 + 2 * x + 3 * Math.log(sizes[i]) + 1.5 * rng.normal(),
    );
    const lasting = sizes.map(() => 0.06 * rng.normal());
    let pattern = surface();
    const rows = TREND.flatMap((level, t) => {
      const change = surface();
      pattern = pattern.map(
        (x, i) => PERSISTENCE * x + Math.sqrt(1 - PERSISTENCE ** 2) * change[i],
      );
      return ids.map((fips, i): Row => {
        const logRate =
          level + 0.3 * pattern[i] - 0.02 * (schooling[i] - 25) + lasting[i] + 0.03 * rng.normal();
        const truth = 12 * Math.exp(logRate);
        const relativeError = 0.11 / Math.sqrt(sizes[i]);
        const estimate = truth * Math.exp(relativeError * rng.normal());
        const isMissing = rng.uniform() < 0.4 / (1 + sizes[i]);
        return {
          fips,
          year: FIRST_YEAR + t,
          poverty_rate: isMissing ? null : Number(estimate.toFixed(1)),
          margin: isMissing ? null : Number((1.645 * relativeError * estimate).toFixed(2)),
          graduates: Number(schooling[i].toFixed(1)),
          true_rate: Number(truth.toFixed(2)),
        };
      });
    });
    return {
      layers: [
        { name: "counties", rows: ids.map((fips, i) => ({ fips, name: names[i] })), shapes },
        { name: "simulated_poverty", rows },
      ],
      data: {
        layer: "simulated_poverty",
        unit: "fips",
        time: "year",
        geometry: { layer: "counties", key: "fips" },
        response: ["poverty_rate"],
        moe: ["margin"],
        covariates: ["graduates"],
        transform: "log",
      },
      // Schooling has a smooth map of its own, which would otherwise take credit for the pattern.
    };
  },
};
