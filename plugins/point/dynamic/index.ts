import { defineModel } from "../../../core/plugin/model.ts";
import { example } from "./example.ts";
import { findings } from "./findings.ts";
import { options } from "./options.ts";
import { parameters } from "./parameters.ts";
import { predictor, surfaces } from "./predict.ts";
import { prepare } from "./prepare.ts";
import { sampler, sampling } from "./sampler.ts";
import { simulate } from "./simulate.ts";

export const dynamic = defineModel({
  id: "point.dynamic",
  kind: "chain",
  title: "Dynamic space-time regression",
  question: "Fill gaps in station records and map every date",
  recommended: true,
  description:
    "Each date has its own regression on the covariates, and each place a departure from it that persists and drifts over time. Gaps are filled from the station's own record and from its neighbours. It suits networks of tens to thousands of stations whose local anomalies last, such as monthly temperatures.",
  citation:
    "Finley, A. O., Banerjee, S. and Gelfand, A. E. (2012). Bayesian dynamic modeling for large space-time datasets using Gaussian predictive processes. Journal of Geographical Systems. doi:10.1007/s10109-011-0154-8",
  roles: {
    geometry: "points",
    time: "any",
    response: "number",
    columns: {
      covariates: {
        label: "Covariates",
        help: "Numeric fields or rasters that explain the response, such as elevation. Each has its own effect at each date, and must be known wherever you predict.",
        type: "number",
        many: true,
      },
    },
  },
  options,
  example,
  prepare,
  sampling,
  parameters,
  sampler,
  predict: { reach: "anywhere", surfaces, predictor },
  simulate,
  findings,
});
