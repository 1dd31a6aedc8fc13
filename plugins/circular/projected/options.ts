import type { OptionValues, Options } from "../../../core/plugin/options.ts";
import { fieldOptions } from "../field/options.ts";

const pair = { type: "numbers", length: 2, min: 1e-12, advanced: true } as const;

export const options = {
  ...fieldOptions,
  // Two fields are factored at every move, at a cost that grows as the cube of this.
  neighbours: { ...fieldOptions.neighbours, default: 10 },
  nugget: {
    type: "boolean",
    default: true,
    label: "Allow for noise",
    help: "Lets each record differ from the smooth field, by an amount learnt from the data. Without it, the map passes through every record.",
  },
  nuggetPrior: {
    ...pair,
    label: "Prior for the noise",
    help: "The shape and scale of an inverse gamma prior on its variance, in place of a wide log-normal one. The paper has 1 and 0.25.",
  },
  variancePrior: {
    ...pair,
    label: "Published prior for the field's shape",
    help: "The shape and scale of an inverse gamma prior on the variance along the data's mean direction, with 1 across it. If it is left out, the prior favours no direction.",
  },
  coefficientVariance: {
    type: "number",
    default: 20,
    min: 1e-6,
    advanced: true,
    label: "Prior variance of the mean vector",
    help: "For each class's mean and each covariate's effect, beside a field variance near 1.",
  },
} as const satisfies Options;

export type Settings = OptionValues<typeof options>;
