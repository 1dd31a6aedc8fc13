import { defineModel } from "../../../core/plugin/model.ts";
import { example } from "./example.ts";
import { findings } from "./findings.ts";
import { options } from "./options.ts";
import { reported } from "./parameters.ts";
import { predictor } from "./predict.ts";
import { prepare, sampling } from "./prepare.ts";
import { createSampler } from "./sampler.ts";
import { simulate } from "./simulate.ts";

export const glm = defineModel({
  id: "circular.glm",
  kind: "chain",
  title: "Regression and group comparison for angles",
  question: "See whether directions depend on covariates, or differ by group",
  recommended: true,
  description:
    "A von Mises regression for independent directions or times of day. It estimates how far each covariate or group turns the mean direction, weighs the evidence for and against each effect, and predicts wherever the covariates are known.",
  citation:
    "Mulder, K. (2019). Bayesian Circular Statistics: von Mises-based solutions for practical problems, chapter 2. PhD thesis, Utrecht University.",
  roles: {
    geometry: "optional",
    time: "none",
    response: "angle",
    columns: {
      covariates: {
        label: "Covariates",
        help: "Numeric fields or rasters that may turn the direction. A text field is taken as groups.",
        type: "either",
        many: true,
      },
      group: {
        label: "Groups",
        help: "Fields whose values name groups, even if they are numbers.",
        type: "category",
        many: true,
      },
    },
  },
  options,
  example,
  prepare,
  sampling,
  parameters: (model) =>
    reported(model).map(({ name, label, angle, detail }) => ({ name, label, angle, detail })),
  sampler: createSampler,
  predict: { reach: "anywhere", predictor },
  simulate,
  findings,
});
