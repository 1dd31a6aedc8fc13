// Savage-Dickey Bayes factors: the posterior density at "no effect" over the prior density there.
// The posterior density is the mean of a conditional one, which is far steadier than a histogram.
import { logBesselI0 } from "../../../core/circular/bessel.ts";
import { gram } from "../../../core/linalg/product.ts";
import { logSumExp } from "../../../core/stats/special.ts";
import { mean, variance } from "../../../core/stats/summary.ts";
import {
  cellBuffer,
  collapsedLogLikelihood,
  lengthAt,
  levelBuffer,
  sumCells,
} from "./likelihood.ts";
import type { Stored } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { logEffectPrior } from "./priors.ts";
import { driftedOffsets } from "./scoring.ts";

export interface Evidence {
  /** For an effect, against none. */
  logBayesFactor: number;
  /** The Monte Carlo standard error, as a share of the Bayes factor. */
  error: number;
}

const BATCHES = 20;
/** Of the lattice in asinh((β − mode) / sd). */
const LATTICE_STEP = 0.5;
/** Multiplications that the effects' tests may spend, and the draws that each uses whatever they cost. */
const WORK = 4e8;
const FEWEST_DRAWS = 20;
const MOST_DRAWS = 2000;

/** At most `most` items, evenly spaced. */
export function evenlySpaced<T>(items: T[], most: number): T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, k) => items[Math.floor((k * items.length) / most)]);
}

/** From each draw's log ratio of the conditional density at zero to the prior's. */
function averaged(logRatios: number[]): Evidence {
  const count = logRatios.length;
  const logMean = logSumExp(logRatios) - Math.log(count);
  const shares = logRatios.map((ratio) => Math.exp(ratio - logMean));
  const batches = Math.min(BATCHES, count);
  const edge = (batch: number): number => Math.floor((batch * count) / batches);
  const means = Array.from({ length: batches }, (_, k) => mean(shares.slice(edge(k), edge(k + 1))));
  return { logBayesFactor: -logMean, error: Math.sqrt(variance(means) / batches) };
}

/**
 * That some levels of one factor differ. Given the rest, their offsets are independent VM(arg Z, κ|Z|),
 * so the ratio of densities where they all agree is I₀(κ|Σ Z|) / Π I₀(κ|Z|).
 */
export function evidenceOfDifference(draws: Stored[], levels: number[]): Evidence {
  return averaged(
    draws.map(({ levelSums, kappa }) => {
      let [cos, sin, apart] = [0, 0, 0];
      for (const level of levels) {
        cos += levelSums[2 * level];
        sin += levelSums[2 * level + 1];
        apart += logBesselI0(kappa * lengthAt(levelSums, level));
      }
      return logBesselI0(kappa * Math.hypot(cos, sin)) - apart;
    }),
  );
}

/**
 * That β_k is not zero. The conditional is taken along the line on which the other effects follow
 * their regression on β_k, so it is close to the marginal even when covariates are correlated. It is
 * normalised on a lattice that passes through the draw, which leaves the mean unbiased at any step.
 */
export function evidenceOfEffect(model: Prepared, draws: Stored[], k: number): Evidence {
  const { design, priors } = model;
  const size = design.covariates.length;
  const [{ position, factor }] = model.modes;
  const covariance = gram(factor, size, size).subarray(k * size, (k + 1) * size);
  const sd = Math.sqrt(covariance[k]);
  const widest = draws.reduce((most, { effects }) => Math.max(most, Math.abs(effects[k])), 0);
  const reach = Math.asinh((widest + Math.abs(position[k]) + 6 * priors.scale) / sd);
  const cost = ((2 * reach) / LATTICE_STEP) * design.rows.length * (size + 5);
  const affordable = Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, Math.floor(WORK / size / cost)));
  const [cellSums, levelSums] = [cellBuffer(design), levelBuffer(design)];
  const moved = new Float64Array(size);
  const offsets = draws[0].offsets.slice();
  const logPriorAtZero = logEffectPrior(priors, new Float64Array(1));

  const logRatios = evenlySpaced(draws, affordable).map((draw) => {
    const logDensity = (effect: number): number => {
      const shift = (effect - draw.effects[k]) / covariance[k];
      for (let j = 0; j < size; j++) moved[j] = draw.effects[j] + shift * covariance[j];
      sumCells(model, moved, cellSums);
      driftedOffsets(model, draw, moved, offsets);
      return (
        logEffectPrior(priors, moved) +
        collapsedLogLikelihood(design, cellSums, offsets, draw.kappa, levelSums)
      );
    };
    const own = Math.asinh((draw.effects[k] - position[k]) / sd);
    const masses: number[] = [];
    for (let u = ((own + reach) % LATTICE_STEP) - reach; u < reach; u += LATTICE_STEP) {
      const width = LATTICE_STEP * sd * Math.cosh(u);
      masses.push(logDensity(position[k] + sd * Math.sinh(u)) + Math.log(width));
    }
    return logDensity(0) - logSumExp(masses) - logPriorAtZero;
  });
  return averaged(logRatios);
}
