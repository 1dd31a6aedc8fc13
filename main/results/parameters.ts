import { resultant, summariseAngles, wrap } from "../../core/circular/angles.ts";
import {
  type AngleConvention,
  fromRadians,
  spanFromRadians,
} from "../../core/circular/convention.ts";
import { type Diagnostics, diagnose } from "../../core/mcmc/diagnostics.ts";
import type { Parameter, Posterior } from "../../core/plugin/model.ts";
import { type Interval, summarise } from "../../core/stats/summary.ts";
import { counted, rounded } from "../../core/wording.ts";

export type ParameterSummary = Parameter & Interval & Diagnostics;

const MOST_RHAT = 1.05;
const LEAST_EFFECTIVE_DRAWS = 100;

/** Converts a parameter's values from the sampler's units to the user's. */
export function inUserUnits(
  { angle }: Parameter,
  angles: AngleConvention | undefined,
): (value: number) => number {
  if (!angle || !angles) return (value) => value;
  return angle === "turn"
    ? (radians) => spanFromRadians(wrap(radians), angles)
    : (radians) => fromRadians(radians, angles);
}

export function byChain(draws: Float64Array, chains: number): Float64Array[] {
  const length = draws.length / chains;
  return Array.from({ length: chains }, (_, chain) =>
    draws.subarray(chain * length, (chain + 1) * length),
  );
}

export function summariseParameter(
  parameter: Parameter,
  posterior: Posterior,
  angles?: AngleConvention,
): ParameterSummary {
  const draws = posterior.parameter(parameter.name);
  if (!parameter.angle || !angles)
    return { ...parameter, ...summarise(draws), ...diagnose(byChain(draws, posterior.chains)) };
  const convert = inUserUnits(parameter, angles);
  const { mean, sd, lower, upper } = summariseAngles(draws);
  // Centred on their mean direction, the draws are cut where they are scarcest.
  const { direction } = resultant(draws);
  const centred = draws.map((draw) => wrap(draw - direction));
  return {
    ...parameter,
    mean: convert(mean),
    sd: spanFromRadians(sd, angles),
    lower: convert(lower),
    upper: convert(upper),
    ...diagnose(byChain(centred, posterior.chains)),
  };
}

export function convergenceWarnings(parameters: ParameterSummary[]): string[] {
  const remedy = "Run longer (more draws) before using these results.";
  const unmixed = parameters.filter(({ rhat }) => rhat > MOST_RHAT).sort((a, b) => b.rhat - a.rhat);
  if (unmixed.length > 0) {
    return [
      `Not converged: the chains disagree about ${counted(unmixed.length, "parameter")} (worst: ${unmixed[0].name}, R-hat ${rounded(unmixed[0].rhat)}). ${remedy}`,
    ];
  }
  if (parameters.length > 0 && parameters.every(({ rhat }) => Number.isNaN(rhat)))
    return [`There are too few draws to judge convergence. ${remedy}`];
  const sizeOf = ({ essBulk, essTail }: Diagnostics): number =>
    Math.min(essBulk, essTail || Infinity);
  const scarce = parameters
    .filter((each) => sizeOf(each) < LEAST_EFFECTIVE_DRAWS)
    .sort((a, b) => sizeOf(a) - sizeOf(b));
  if (scarce.length === 0) return [];
  return [
    `Imprecise: under ${LEAST_EFFECTIVE_DRAWS} effective draws of ${counted(scarce.length, "parameter")} (worst: ${scarce[0].name}, ${Math.round(sizeOf(scarce[0]))}). ${remedy}`,
  ];
}
