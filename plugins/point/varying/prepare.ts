import { InputError } from "../../../core/errors.ts";
import { dot } from "../../../core/linalg/vector.ts";
import { type LogDensity, findMode } from "../../../core/mcmc/mode.ts";
import { type SplitT, fitSplitT, logMass, squaredDistance } from "../../../core/mcmc/split-t.ts";
import type { Dataset } from "../../../core/plugin/data.ts";
import type { Sampling } from "../../../core/plugin/model.ts";
import { leastSquares } from "../../../core/stats/regression.ts";
import { logSumExp } from "../../../core/stats/special.ts";
import { transpose } from "../../../core/linalg/product.ts";
import { counted } from "../../../core/wording.ts";
import { type Design, designOf, observedColumns } from "./design.ts";
import { Conditional, createLikelihood } from "./likelihood.ts";
import type { Settings } from "./options.ts";
import { hasFewGaps } from "./patterns.ts";
import { type Priors, coordinateCount, hyperparametersAt, logPrior, priorsOf } from "./priors.ts";

/** One mode of the hyperparameters' posterior at one grid point, and its share of the proposals. */
export interface Peak {
  gridIndex: number;
  shape: SplitT;
  logShare: number;
}

export interface Prepared {
  design: Design;
  priors: Priors;
  peaks: Peak[];
}

/** Multiplications in one likelihood: some milliseconds' worth, and some seconds'. */
const HEAVY_WORK = 5e7;
const MOST_WORK = 2e10;
/** The share of proposals spread evenly over the peaks, in case their masses are misjudged. */
const EVEN_SHARE = 0.03;

export function prepare(data: Dataset, settings: Settings): Prepared {
  const design = designOf(data, settings);
  if (workOf(design) > MOST_WORK) {
    const { stations, dates, spatial, patterns } = design;
    throw new InputError(
      `${counted(stations.length, "station")} on ${counted(dates.length, "date")}, with ${counted(patterns.length, "pattern")} of gaps and ${counted(spatial.length, "effect")} varying in space, would take hours to fit. Name fewer effects in "varyInSpace", fit fewer stations or dates, or use point.dynamic with knots.`,
    );
  }
  const priors = priorsOf(design, settings);
  return { design, priors, peaks: findPeaks(design, priors) };
}

/** Chains start at the mode and their draws are nearly independent, so short ones do. */
export function sampling({ design }: Prepared): Sampling {
  const heavy = workOf(design) > HEAVY_WORK;
  return { chains: 2, warmup: heavy ? 50 : 200, draws: heavy ? 500 : 1000, thin: 1 };
}

function workOf({ stations, terms, spatial, dynamic, phases, patterns }: Design): number {
  const n = stations.length;
  const size = spatial.length * n;
  const stacks = spatial.some((term) => term > 0);
  let work = 4 * n ** 3 + size ** 3 / 6 + (size ** 2 * phases.length * dynamic.length) / 2;
  for (const pattern of patterns) {
    const gaps = pattern.missing.length;
    const seen = n - gaps;
    work += pattern.count * (terms.length + 1) * seen ** 2;
    if (!hasFewGaps(pattern)) work += 2 * seen ** 3;
    else work += gaps ** 2 * n + (stacks ? (pattern.count * gaps * size ** 2) / 2 : 0);
  }
  return work;
}

/** From each start, follows the mode from one grid point to the next until it meets one known. */
function findPeaks(design: Design, priors: Priors): Peak[] {
  const likelihood = createLikelihood(design, priors.constantSd);
  const conditional = new Conditional(design);
  const found: Omit<Peak, "logShare">[] = [];
  for (let position of startsOf(design, priors)) {
    for (const gridIndex of priors.grid.keys()) {
      const logDensity: LogDensity = (at) =>
        logPrior(priors, gridIndex, at) +
        likelihood(hyperparametersAt(priors, gridIndex, at), conditional);
      if (logDensity(position) === -Infinity) {
        throw new InputError(
          `The likelihood cannot be computed with these priors and fields, whose sizes are too far apart. Set "priors" to "scaled", and leave out the options that change them.`,
        );
      }
      const mode = findMode(logDensity, position);
      position = mode.position;
      const known = found.filter((peak) => peak.gridIndex === gridIndex);
      if (known.some(({ shape }) => squaredDistance(shape, mode.position) < 1)) break;
      found.push({ gridIndex, shape: fitSplitT(logDensity, mode) });
    }
  }
  const masses = found.map(({ shape }) => logMass(shape));
  const total = logSumExp(masses);
  return found.map((peak, k) => ({
    ...peak,
    logShare: Math.log((1 - EVEN_SHARE) * Math.exp(masses[k] - total) + EVEN_SHARE / found.length),
  }));
}

/**
 * What the whole region shares on a date may be a long-range field or a step of the coefficients,
 * and each reading can be a mode. So there is a start for each.
 */
function startsOf(design: Design, priors: Priors): Float64Array[] {
  const response = observedColumns(design, [design.terms.length]);
  const cells = response.length;
  const p = design.constant.length;
  const columns = transpose(observedColumns(design, design.constant), p, cells);
  const { residuals } = leastSquares(columns, response, cells, p);
  const left = dot(residuals, residuals) / cells;
  const startAt = (field: number, step: number, reach: number): Float64Array => {
    const shares = { noise: 0.2 * field, field, spatial: 0.1, step, start: 0 };
    const position = new Float64Array(coordinateCount(priors));
    for (const [at, { name, shape, scale }] of priors.variances.entries()) {
      // The mode that the variance would have if the data showed that share of what is left.
      const weight = name === "start" ? 0 : name === "spatial" ? design.stations.length : cells;
      position[at] = Math.log((scale + (weight / 2) * shares[name] * left) / (shape + weight / 2));
    }
    const { kind } = priors.range;
    if (kind !== "grid") {
      position[priors.variances.length] =
        reach + (kind === "gamma" ? Math.log(design.extentKm / 4) : 0);
    }
    return position;
  };
  const longRange = startAt(0.7, 0.01, 1);
  return design.dynamic.length > 0 ? [longRange, startAt(0.2, 0.5, -0.5)] : [longRange];
}
