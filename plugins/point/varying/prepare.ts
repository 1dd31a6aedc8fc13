import { InputError } from "../../../core/errors.ts";
import { transpose } from "../../../core/linalg/product.ts";
import { dot } from "../../../core/linalg/vector.ts";
import type { Dataset } from "../../../core/plugin/data.ts";
import type { Sampling } from "../../../core/plugin/model.ts";
import { leastSquares } from "../../../core/stats/regression.ts";
import { counted } from "../../../core/wording.ts";
import { type Design, designOf, observedColumns } from "./design.ts";
import { Conditional, createLikelihood } from "./likelihood.ts";
import type { Settings } from "./options.ts";
import { hasFewGaps } from "./patterns.ts";
import {
  type Priors,
  coordinateCount,
  hyperparametersAt,
  logPrior,
  priorsOf,
  varianceCoordinates,
} from "./priors.ts";
import { type Component, type LogPosterior, mixtureAtModes, patched } from "./proposal.ts";

export interface Prepared {
  design: Design;
  priors: Priors;
  mixture: Component[];
  /** Whether the mixture was found to cover the posterior well. */
  close: boolean;
}

/** Multiplications in one likelihood: some milliseconds' worth, and some seconds'. */
const HEAVY_WORK = 5e7;
const MOST_WORK = 2e10;

export function prepare(data: Dataset, settings: Settings): Prepared {
  const design = designOf(data, settings);
  if (workOf(design) > MOST_WORK) {
    const { stations, dates, spatial, patterns } = design;
    throw new InputError(
      `${counted(stations.length, "station")} on ${counted(dates.length, "date")}, with ${counted(patterns.length, "pattern")} of gaps and ${counted(spatial.length, "effect")} varying in space, would take hours to fit. Name fewer effects in "varyInSpace", fit fewer stations or dates, or use point.dynamic with knots.`,
    );
  }
  const priors = priorsOf(design, settings);
  return { design, priors, ...mixtureFor(design, priors) };
}

/** Chains start near the mode, and with a close mixture their draws are nearly independent. */
export function sampling({ design, close }: Prepared): Sampling {
  const heavy = workOf(design) > HEAVY_WORK;
  const thin = close ? 1 : heavy ? 2 : 4;
  return { chains: 2, warmup: heavy ? 50 : 100, draws: heavy ? 500 : 1000, thin };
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

function mixtureFor(design: Design, priors: Priors) {
  const likelihood = createLikelihood(design, priors.constantSd);
  const conditional = new Conditional(design);
  const logPosterior: LogPosterior = (gridIndex, position) =>
    logPrior(priors, gridIndex, position) +
    likelihood(hyperparametersAt(priors, gridIndex, position), conditional);
  const starts = startsOf(design, priors).filter((start) => logPosterior(0, start) > -Infinity);
  if (starts.length === 0) {
    throw new InputError(
      `The likelihood cannot be computed with these priors and fields, whose sizes are too far apart. Set "priors" to "scaled", and leave out the options that change them.`,
    );
  }
  const atModes = mixtureAtModes(logPosterior, priors.grid.length, starts);
  return patched(logPosterior, atModes, workOf(design) > HEAVY_WORK ? 25 : 80);
}

/**
 * What the covariates leave may be read as a spatial field, as noise, or as steps of the
 * coefficients, and each reading can be a mode. So there is a start for each.
 */
function startsOf(design: Design, priors: Priors): Float64Array[] {
  const response = observedColumns(design, [design.terms.length]);
  const cells = response.length;
  const p = design.constant.length;
  const columns = transpose(observedColumns(design, design.constant), p, cells);
  const { residuals } = leastSquares(columns, response, cells, p);
  const left = dot(residuals, residuals) / cells;
  const counts = {
    noise: cells,
    field: cells,
    spatial: design.stations.length,
    step: cells,
    start: 0,
  };
  const startAt = (noise: number, field: number, step: number, reach: number): Float64Array => {
    const shares = { noise, field, spatial: 0.1, step, start: 0 };
    const position = new Float64Array(coordinateCount(priors));
    // The mode that each variance would have if the data showed that share of what is left.
    const variances = priors.variances.map(({ name, shape, scale }) => {
      const half = counts[name] / 2;
      return (scale + half * shares[name] * left) / (shape + half);
    });
    position.set(varianceCoordinates(variances));
    const { kind } = priors.range;
    if (kind !== "grid") {
      position[priors.variances.length] =
        reach + (kind === "gamma" ? Math.log(design.extentKm / 4) : 0);
    }
    return position;
  };
  const starts = [startAt(0.1, 0.7, 0.01, 0), startAt(0.9, 0.1, 0.01, 2)];
  if (design.dynamic.length > 0) starts.push(startAt(0.03, 0.2, 0.5, -1.5));
  return starts;
}
