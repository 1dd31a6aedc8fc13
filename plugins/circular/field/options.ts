// The options of the correlation and of its computation, which both kriging models of angles take.
import type { OptionValues, Options } from "../../../core/plugin/options.ts";

const share = { type: "number", min: 0.05, max: 1, advanced: true } as const;
const pair = { type: "numbers", length: 2, min: 1e-12, advanced: true } as const;

export const fieldOptions = {
  correlation: {
    type: "choice",
    choices: {
      matern: "Matérn (adjustable smoothness)",
      power: "Powered exponential, as published",
      exponential: "Exponential (rough)",
      gaussian: "Gaussian (very smooth)",
    },
    label: "Spatial correlation",
    help: "How the likeness of two places falls with distance. If it is left out, it is Matérn.",
  },
  smoothness: {
    type: "number",
    min: 0.2,
    max: 10,
    advanced: true,
    label: "Matérn smoothness",
    help: "For the Matérn correlation. If it is left out, it is estimated between 0.5 (rough) and 2.5 (smooth).",
  },
  spaceExponent: {
    ...share,
    label: "Exponent in space",
    help: "For the powered exponential, Gneiting's γ: 0.5 is exponential and 1 is Gaussian. If it is left out, it is estimated.",
  },
  timeExponent: {
    ...share,
    label: "Smoothness in time",
    help: "Gneiting's α: near 1, directions turn smoothly. If it is left out, it is estimated.",
  },
  interaction: {
    ...share,
    min: 0,
    label: "Space-time interaction",
    help: "Gneiting's β: near 1, broad patterns outlast local ones. If it is left out, it is estimated.",
  },
  separable: {
    type: "boolean",
    default: false,
    advanced: true,
    label: "Separate space from time",
    help: "Broad and local patterns fade at one pace. The same as an interaction of 0.",
  },
  rangeKm: {
    type: "number",
    min: 1e-6,
    advanced: true,
    label: "Spatial range (km)",
    help: "The distance at which correlation falls to 0.05. If it is left out, it is estimated.",
  },
  halfLife: {
    type: "number",
    min: 1e-6,
    advanced: true,
    label: "Half-life (time steps)",
    help: "The time in which correlation at one place falls to a half. If it is left out, it is estimated.",
  },
  decayBounds: {
    ...pair,
    label: "Least and greatest decay (per km)",
    help: "A uniform prior on the decay with distance, in place of the one scaled to the stations' extent.",
  },
  timeDecayBounds: {
    ...pair,
    label: "Least and greatest decay in time",
    help: "A uniform prior on Gneiting's a, with lags in time steps, in place of the one scaled to the record's length.",
  },
  interactionPrior: {
    ...pair,
    default: [1.1, 2],
    label: "Prior for the interaction",
    help: "The two shapes of a beta prior. 1 and 1 make it uniform.",
  },
  computation: {
    type: "choice",
    default: "automatic",
    choices: {
      automatic: "Exact up to 250 records, then approximate",
      exact: "Exact",
      neighbours: "Nearest-neighbour approximation",
    },
    advanced: true,
    label: "Computation",
    help: "The approximation links each record to its nearest neighbours alone, and is far faster on many records.",
  },
  neighbours: {
    type: "integer",
    default: 15,
    min: 3,
    max: 60,
    advanced: true,
    label: "Neighbours",
    help: "For the approximation. More come closer to the exact model, and take longer.",
  },
} as const satisfies Options;

export type FieldSettings = OptionValues<typeof fieldOptions>;
