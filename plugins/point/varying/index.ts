import { defineModel } from "../../../core/plugin/model.ts";
import { example } from "./example.ts";
import { findings } from "./findings.ts";
import { options } from "./options.ts";
import { reported } from "./parameters.ts";
import { predictor, surfaces } from "./predict.ts";
import { prepare, sampling } from "./prepare.ts";
import { createSampler } from "./sampler.ts";
import { simulate } from "./simulate.ts";

export const varying = defineModel({
  id: "point.varying",
  kind: "chain",
  title: "Effects that vary in space and time",
  question: "See how a covariate's effect varies in space and time, or downscale a raster",
  recommended: true,
  description:
    "A regression for station records in which each effect may differ from place to place, from date to date, or both. It maps those effects, fills gaps, and predicts at new places and ahead. With a coarse raster as a covariate, it calibrates the raster against the stations and downscales it.",
  citation:
    "Bakar, K. S., Kokic, P. and Jin, H. (2016). Hierarchical spatially varying coefficient and temporal dynamic process models using spTDyn. Journal of Statistical Computation and Simulation 86(4), 820–840.",
  roles: {
    geometry: "points",
    time: "any",
    response: "number",
    columns: {
      covariates: {
        label: "Covariates",
        help: "Numeric fields, or raster layers to downscale. They must be known wherever and whenever you predict.",
        type: "number",
        many: true,
      },
    },
  },
  options,
  example,
  prepare,
  sampling,
  parameters: ({ design, priors }) =>
    reported(design, priors).map(({ name, label, detail }) => ({ name, label, detail })),
  sampler: createSampler,
  predict: { reach: "anywhere", surfaces, predictor },
  simulate,
  findings,
});
