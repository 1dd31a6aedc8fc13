import type { Model } from "../../core/plugin/model.ts";
import { dynamic } from "./dynamic/index.ts";
import { varying } from "./varying/index.ts";

export const point: Model[] = [dynamic, varying];
