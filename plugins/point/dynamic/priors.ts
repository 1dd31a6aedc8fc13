import { InputError } from "../../../core/errors.ts";
import { effectiveRangeFactor, type Correlation } from "../../../core/spatial/correlation.ts";
import { leastSquares } from "../../../core/stats/regression.ts";
import { dot } from "../../../core/linalg/vector.ts";
import type { Settings } from "./options.ts";

/** The shape of every inverse gamma prior, which makes its scale its mean. */
export const SHAPE = 2;
/** The paper's bounds on the decay φ, for each km. */
const PAPER_DECAY = { fastest: 0.03, slowest: 0.001 };

export interface Priors {
  /** β₀ ~ N((startIntercept, 0, …), startVariance · I) */
  startIntercept: number;
  startVariance: number;
  /** Σ_η ~ InverseWishart(driftDegrees, driftScale · I) */
  driftDegrees: number;
  driftScale: number;
  /** The inverse gamma scales of τ² and σ². */
  noiseScale: number;
  spatialScale: number;
}

export interface RangePrior {
  shortestKm: number;
  longestKm: number;
  /** Otherwise the logarithm of the range is uniform. */
  uniformDecay: boolean;
}

/** What the scaled priors and the starting values are measured against. */
export interface Spread {
  mean: number;
  variance: number;
  /** What a regression at each date leaves. */
  residualVariance: number;
}

export function choosePriors(
  preset: Settings["priors"],
  spread: Spread,
  terms: number,
  spatial: boolean,
): Priors {
  if (preset === "paper") {
    return {
      startIntercept: 0,
      startVariance: 1000,
      // The paper's 2 is for two terms, and is improper for more.
      driftDegrees: Math.max(2, terms),
      driftScale: 0.01,
      noiseScale: spatial ? 5 : 10,
      spatialScale: 5,
    };
  }
  return {
    startIntercept: spread.mean,
    startVariance: 100 * spread.variance,
    driftDegrees: terms + 1,
    driftScale: 0.01 * spread.variance,
    noiseScale: (spatial ? 0.05 : 0.5) * spread.residualVariance,
    spatialScale: 0.25 * spread.residualVariance,
  };
}

export function chooseRangePrior(
  { priors, rangeBoundsKm }: Settings,
  correlation: Correlation,
  widthKm: number,
): RangePrior {
  const uniformDecay = priors === "paper";
  const factor = effectiveRangeFactor(correlation);
  const usual = uniformDecay
    ? [factor / PAPER_DECAY.fastest, factor / PAPER_DECAY.slowest]
    : [0.03 * widthKm, 3 * widthKm];
  const [shortestKm, longestKm] = rangeBoundsKm ?? usual;
  if (!(shortestKm > 0 && longestKm > shortestKm)) {
    throw new InputError(
      `The option "rangeBoundsKm" is [${shortestKm}, ${longestKm}]. Give a shortest range above zero, then a longer one.`,
    );
  }
  return { shortestKm, longestKm, uniformDecay };
}

/** The pooled residual variance of least squares at each date, or NaN if no date has data to spare. */
export function residualVariance(
  response: Float64Array,
  design: Float64Array,
  stations: number,
  terms: number,
): number {
  let squares = 0;
  let freedom = 0;
  for (let start = 0; start < response.length; start += stations) {
    const cells = Array.from({ length: stations }, (_, i) => start + i).filter(
      (cell) => !Number.isNaN(response[cell]),
    );
    if (cells.length <= terms) continue;
    const rows = cells.flatMap((cell) => [...design.subarray(cell * terms, (cell + 1) * terms)]);
    const values = Float64Array.from(cells, (cell) => response[cell]);
    const { residuals } = leastSquares(Float64Array.from(rows), values, cells.length, terms);
    squares += dot(residuals, residuals);
    freedom += cells.length - terms;
  }
  return squares / freedom;
}
