import type { Model } from "../../core/plugin/model.ts";
import { describeAngles } from "./describe/index.ts";
import { uniformity } from "./uniformity/index.ts";

export const circular: Model[] = [
  describeAngles,
  uniformity,
  // Regression and kriging.
];
