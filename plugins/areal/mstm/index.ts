import { defineModel } from "../../../core/plugin/model.ts";
import { example } from "./example.ts";
import { findings } from "./findings.ts";
import { options } from "./options.ts";
import { reportedParameters } from "./parameters.ts";
import { predictor, surfaces } from "./predict.ts";
import { prepare } from "./prepare.ts";
import { sampler, sampling } from "./sampler.ts";
import { simulate } from "./simulate.ts";

export const mstm = defineModel({
  id: "areal.mstm",
  kind: "chain",
  title: "Multivariate space-time model for areas (MSTM)",
  question: "Fill in and smooth values on areas",
  recommended: true,
  description:
    "Completes a table of one or more variables by area and time, with an interval for every cell. Each estimate borrows from neighbouring areas, other times, other variables and covariates, and borrows most where the margin of error is widest. It also forecasts.",
  citation:
    "Bradley, Holan and Wikle (2015). Multivariate spatio-temporal models for high-dimensional areal data with application to Longitudinal Employer-Household Dynamics. Annals of Applied Statistics 9(4).",
  roles: {
    geometry: "areas",
    time: "even",
    response: "numbers",
    knownErrors: true,
    columns: {
      covariates: {
        label: "Covariates",
        help: "Fields that help to explain the values: numbers or categories.",
        type: "either",
        many: true,
      },
    },
  },
  options,
  example,
  prepare,
  sampling,
  parameters: (model) =>
    reportedParameters(model).map(({ name, label, detail }) => ({ name, label, detail })),
  sampler,
  predict: { reach: "units", surfaces, predictor },
  simulate,
  findings,
});
