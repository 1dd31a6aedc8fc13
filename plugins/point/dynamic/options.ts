import type { OptionValues, Options } from "../../../core/plugin/options.ts";
import { CORRELATION_FAMILIES } from "../../../core/spatial/correlation.ts";
import { KNOT_PLACEMENTS } from "../../../core/spatial/knots.ts";

export const options = {
  spatial: {
    type: "choice",
    label: "Spatial effect",
    help: "How nearby stations share their departures from the trend. Left out, it is exact for up to 100 stations, and uses knots for more.",
    choices: {
      knots: "Through knots (predictive process)",
      full: "Exact (full rank; slow for many stations)",
      none: "None (regression alone)",
    },
  },
  knots: {
    type: "points",
    min: 1,
    label: "Knots",
    help: "How many knots carry the surface, or a point layer of them. More knots give finer maps and a slower fit. Left out, there is one for every four stations, up to 50.",
  },
  knotPlacement: {
    type: "choice",
    label: "Knot placement",
    help: "Where a given number of knots goes. A grid keeps only the cells that hold a station, and may have fewer knots than were asked for.",
    choices: KNOT_PLACEMENTS,
    default: "kmeans",
    advanced: true,
  },
  variances: {
    type: "choice",
    label: "Variances and range",
    help: "Whether each date has its own noise, spatial variance and range. Left out, it has if a typical date has 20 observations or more.",
    choices: { date: "For each date", shared: "Shared by all dates" },
  },
  correlation: {
    type: "choice",
    label: "Correlation",
    help: "How likeness fades with distance.",
    choices: CORRELATION_FAMILIES,
    default: "exponential",
    advanced: true,
  },
  smoothness: {
    type: "number",
    label: "Matérn smoothness",
    help: "For the Matérn correlation: 0.5 is the exponential, and larger values give smoother maps.",
    default: 1.5,
    min: 0.25,
    max: 5,
    advanced: true,
  },
  rangeBoundsKm: {
    type: "numbers",
    length: 2,
    min: 0,
    label: "Shortest and longest range (km)",
    help: "The range is the distance at which correlation falls to 0.05. Left out, it lies between 0.03 and 3 times the width of the network.",
    advanced: true,
  },
  priors: {
    type: "choice",
    label: "Priors",
    help: "The paper's priors suit only temperatures in °C on a regional network.",
    choices: { scaled: "Scaled to the data", paper: "As in Finley, Banerjee and Gelfand (2012)" },
    default: "scaled",
    advanced: true,
  },
} as const satisfies Options;

export type Settings = OptionValues<typeof options>;
