import type { OptionValues, Options } from "../../../core/plugin/options.ts";

export const options = {
  reference: {
    type: "text",
    label: "Reference group",
    help: 'The group that the others are measured from: "control", or for several fields "site=A; sex=f". Left empty, it is the first in alphabetical order.',
  },
  hypotheses: {
    type: "text",
    label: "Orders to test",
    help: 'Such as "control < low < high & distance > 0". Groups compare with groups, and covariates with 0 or each other. Put ";" between hypotheses.',
  },
  effectPrior: {
    type: "choice",
    default: "normal",
    choices: { normal: "Normal", flat: "Flat, within a limit" },
    advanced: true,
    label: "Prior on the covariates' effects",
    help: "A flat prior gives no Bayes factors for equality.",
  },
  effectSd: {
    type: "number",
    default: 1,
    min: 0.001,
    max: 100,
    advanced: true,
    label: "Sd of the normal prior",
    help: "On the standardised scale, where 1 turns the direction by a quarter of the cycle for one sd of the covariate.",
  },
  effectLimit: {
    type: "number",
    default: 5,
    min: 0.001,
    max: 100,
    advanced: true,
    label: "Limit of the flat prior",
    help: "Standardised effects lie between minus and plus this. Without a limit there is no posterior distribution.",
  },
  priorCount: {
    type: "number",
    default: 0,
    min: 0,
    advanced: true,
    label: "Prior: worth this many angles",
    help: "Earlier knowledge of the direction and its concentration, as imaginary angles in the reference group. With 0 there is none.",
  },
  priorLength: {
    type: "number",
    default: 0,
    min: 0,
    max: 0.9999,
    advanced: true,
    label: "Prior: their resultant length",
    help: "From 0, no direction, to nearly 1, all alike.",
  },
  priorDirection: {
    type: "number",
    advanced: true,
    label: "Prior: their mean direction",
    help: "In the angle field's own unit. It is needed when their resultant length is above 0.",
  },
} as const satisfies Options;

export type Chosen = OptionValues<typeof options>;
