import type { Model } from "../../core/plugin/model.ts";
import { describeAngles } from "./describe/index.ts";
import { glm } from "./glm/index.ts";
import { projected } from "./projected/index.ts";
import { uniformity } from "./uniformity/index.ts";
import { wrapped } from "./wrapped/index.ts";

export const circular: Model[] = [describeAngles, uniformity, glm, projected, wrapped];
