import { defineModel } from "../../../core/plugin/model.ts";
import { QUESTION, roles } from "../field/roles.ts";
import { example } from "./example.ts";
import { findings } from "./findings.ts";
import { options } from "./options.ts";
import { parameters } from "./parameters.ts";
import { predictor } from "./predict.ts";
import { prepare, sampling } from "./prepare.ts";
import { createSampler } from "./sampler.ts";
import { simulate } from "./simulate.ts";

export const projected = defineModel({
  id: "circular.projected",
  kind: "chain",
  title: "Projected Gaussian process",
  question: QUESTION,
  recommended: true,
  description:
    "Maps wind, wave or current directions between stations and forecasts them, each with its uncertainty. It reads every direction as that of a hidden arrow that varies smoothly in space and time, so it copes with eddies, fronts and directions all round the compass.",
  citation:
    "Mastrantonio, G., Jona Lasinio, G. and Gelfand, A. E. (2016). Spatio-temporal circular models with non-separable covariance structure. TEST 25, 331–350.",
  roles,
  options,
  example,
  prepare,
  sampling,
  parameters,
  sampler: createSampler,
  predict: { reach: "anywhere", predictor },
  simulate,
  findings,
});
