import type { OptionValues, Options } from "../../../core/plugin/options.ts";

function variancePrior(of: string, shape: number, scale: number) {
  return {
    type: "numbers",
    label: `Prior of the ${of} variance`,
    help: "The shape and scale of an inverse gamma distribution, for standardised values.",
    default: [shape, scale],
    length: 2,
    min: 1e-6,
    advanced: true,
  } as const;
}

export const options = {
  rank: {
    type: "integer",
    label: "Map patterns",
    help: "How many smooth patterns describe the map. More follow finer detail. Left empty, there is one for every ten areas, from 30 to 300.",
    min: 0,
    max: 1000,
  },
  areaEffect: {
    type: "boolean",
    label: "Lasting area effect",
    help: "Lets an area stay unlike its neighbours from one time to the next, which fills gaps much better.",
    default: true,
  },
  withoutErrors: {
    type: "choice",
    label: "Values with no margin of error",
    help: "Exact values are kept, and only the gaps are filled. Noisy values are replaced by their smooth part.",
    choices: { noisy: "Noisy: smooth them", exact: "Exact: keep them" },
    default: "noisy",
  },
  neighbours: {
    type: "choice",
    label: "Neighbours",
    help: "Which areas count as touching.",
    choices: { queen: "Share a point (queen)", rook: "Share a boundary (rook)" },
    default: "queen",
  },
  islands: {
    type: "choice",
    label: "Islands",
    help: "An area with no neighbour borrows from the map only if it is linked to it.",
    choices: { join: "Link to the nearest area", leave: "Leave unlinked" },
    default: "join",
  },
  snapMetres: {
    type: "number",
    label: "Widest gap between neighbours (m)",
    help: "For boundaries that were drawn apart. Left empty, only rounding is allowed for.",
    min: 0,
    advanced: true,
  },
  orthogonalTo: {
    type: "choice",
    label: "Keep map patterns apart from",
    help: "Kept apart from the covariates, the patterns leave them all the credit, and their intervals may be too narrow. Otherwise the two compete.",
    choices: { covariates: "The covariates", intercept: "The overall level only" },
    default: "intercept",
    advanced: true,
  },
  trend: {
    type: "choice",
    label: "Overall level through time",
    help: "A random walk carries the level into times with no data. Independent levels say nothing of such times.",
    choices: { walk: "Random walk", independent: "Independent at each time" },
    default: "walk",
    advanced: true,
  },
  standardise: {
    type: "boolean",
    label: "Standardise",
    help: "Scales the variables, covariates and map patterns, so that the priors suit any data. If it is off, the priors are in the data's own units.",
    default: true,
    advanced: true,
  },
  fieldPrior: variancePrior("map patterns'", 2, 0.5),
  areaPrior: variancePrior("area effects'", 2, 0.01),
  finePrior: variancePrior("fine-scale", 2, 0.01),
  trendPrior: variancePrior("level's step", 2, 0.01),
  coefficientVariance: {
    type: "number",
    label: "Prior variance of a coefficient",
    help: "For the slopes and the first level, of standardised values.",
    default: 100,
    min: 1e-6,
    advanced: true,
  },
} as const satisfies Options;

export type Settings = OptionValues<typeof options>;
