import type { Model } from "../../core/plugin/model.ts";
import { describeAngles } from "./describe/index.ts";
import { uniformity } from "./uniformity/index.ts";
import { glm } from "./glm/index.ts";

export const circular: Model[] = [
  describeAngles,
  uniformity,
  glm,
  // Regression and kriging.
];
