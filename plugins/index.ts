import type { Model } from "../core/plugin/model.ts";
import { areal } from "./areal/index.ts";
import { circular } from "./circular/index.ts";
import { point } from "./point/index.ts";

export const models: Model[] = [...areal, ...point, ...circular];
