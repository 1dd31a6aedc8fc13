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

export const wrapped = defineModel({
  id: "circular.wrapped",
  kind: "chain",
  title: "Wrapped Gaussian process",
  question: QUESTION,
  description:
    "Ordinary kriging wound round the compass, for directions that keep near one prevailing heading, as in a storm. It is quick, and its spread and noise are plain angles. It warns when the directions are too spread for it; the projected model suits those.",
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
