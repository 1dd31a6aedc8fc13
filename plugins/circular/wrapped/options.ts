import type { OptionValues, Options } from "../../../core/plugin/options.ts";
import { fieldOptions } from "../field/options.ts";

const inverseGamma = { type: "numbers", length: 2, min: 1e-12, advanced: true } as const;

export const options = {
  ...fieldOptions,
  nugget: {
    type: "boolean",
    default: true,
    label: "Allow for noise",
    help: "Lets each record differ from the smooth field, by an amount learnt from the data. Without it, the map passes through every record.",
  },
  unwrapping: {
    type: "choice",
    default: "sampled",
    choices: {
      sampled: "Learnt with the rest of the model",
      tree: "Fixed, by the shorter way round between like neighbours",
    },
    advanced: true,
    label: "Unwrapping",
    help: "How whole turns are added to the directions to make a smooth field. Fixing them ignores doubt about them; compare the two to see whether the map depends on it.",
  },
  nuggetPrior: {
    ...inverseGamma,
    label: "Prior for the noise",
    help: "The shape and scale of an inverse gamma prior on its variance in radians², in place of a wide log-normal one. The paper has 1 and 0.25.",
  },
  variancePrior: {
    ...inverseGamma,
    label: "Prior for the field's variance",
    help: "The shape and scale of an inverse gamma prior, in radians². If it is left out, they are 2 and the squared circular sd of each class's records. The paper has 2 and 2.",
  },
  coefficientVariance: {
    type: "number",
    default: 1,
    min: 1e-6,
    advanced: true,
    label: "Prior variance of the slopes",
    help: "For each standardised covariate. A slope of 1 turns the mean direction by a quarter of the circle in one sd of the covariate.",
  },
} as const satisfies Options;

export type Settings = OptionValues<typeof options>;
