import type { OptionValues, Options } from "../../../core/plugin/options.ts";
import { CORRELATION_FAMILIES } from "../../../core/spatial/correlation.ts";

export const INTERCEPT = "intercept";

const terms = { type: "fields", of: "covariates", also: [INTERCEPT] } as const;
const pair = { type: "numbers", length: 2, min: 1e-12, advanced: true } as const;

function variancePrior(of: string) {
  return {
    ...pair,
    label: `Prior for ${of}`,
    help: "The shape and scale of an inverse gamma prior on its variance, in place of the preset's.",
  } as const;
}

export const options = {
  varyInSpace: {
    ...terms,
    default: [INTERCEPT],
    label: "Effects that vary in space",
    help: "Each gets a map. With the intercept, places may lie steadily above or below the rest.",
  },
  varyInTime: {
    ...terms,
    default: [INTERCEPT],
    label: "Effects that vary in time",
    help: "Each gets a series. With the intercept, the whole region's level may drift.",
  },
  dynamics: {
    type: "choice",
    default: "randomWalk",
    choices: {
      randomWalk: "Random walk (changes last)",
      autoregressive: "Autoregressive (changes fade)",
    },
    label: "How effects move in time",
    help: "A random walk forecasts from its last value. An autoregression returns to its usual one.",
  },
  cycleLength: {
    type: "number",
    min: 2,
    label: "Effects repeat every (steps)",
    help: "Makes the effects that vary in time the same in every year: 12 for months, 365.25 for days. Cycles count from the first date. If it is left out, effects do not repeat.",
  },
  correlation: {
    type: "choice",
    default: "exponential",
    choices: CORRELATION_FAMILIES,
    label: "Spatial correlation",
    help: "How the likeness of two places falls with distance.",
  },
  smoothness: {
    type: "numbers",
    min: 0.1,
    advanced: true,
    label: "Matérn smoothness",
    help: "One value fixes it. With several, the data choose among them. If it is left out, they choose among 0.5, 1.5 and 2.5.",
  },
  rangeKm: {
    type: "numbers",
    min: 1e-6,
    advanced: true,
    label: "Spatial range (km)",
    help: "The distance at which correlation falls to 0.05 (spherical: to zero). One value fixes it. With several, the data choose among them. If it is left out, it is estimated freely.",
  },
  rangeBoundsKm: {
    ...pair,
    label: "Least and greatest range (km)",
    help: "Bounds of a log-uniform prior on the range. The standard ones are 0.02 and 3 times the greatest distance between stations.",
  },
  decayPrior: {
    ...pair,
    label: "Gamma prior for the decay",
    help: "The shape and rate (km) of a gamma prior on the decay of correlation, in place of bounds on the range.",
  },
  withoutConstant: {
    ...terms,
    default: [],
    advanced: true,
    label: "Effects with no constant part",
    help: "These vary about zero, and not about a value of their own. Name the intercept here, and among no varying effects, to fit without one.",
  },
  priors: {
    type: "choice",
    default: "scaled",
    choices: { scaled: "Scaled to the data", paper: "As published, on unscaled data" },
    advanced: true,
    label: "Priors",
    help: "The published priors depend on the fields' units and can ruin forecasts. Use them only to repeat the paper.",
  },
  noisePrior: variancePrior("measurement noise"),
  fieldPrior: variancePrior("each date's spatial field"),
  spatialPrior: variancePrior("effects' variation in space"),
  stepPrior: variancePrior("effects' steps in time"),
  startPrior: variancePrior("effects' starting values"),
  constantPriorSd: {
    type: "number",
    min: 1e-6,
    advanced: true,
    label: "Prior sd of constant effects",
    help: "In place of the preset's: 10 on standardised data, or 100,000 as published.",
  },
} as const satisfies Options;

export type Settings = OptionValues<typeof options>;
