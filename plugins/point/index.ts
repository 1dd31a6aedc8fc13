import type { Model } from "../../core/plugin/model.ts";
import { varying } from "./varying/index.ts";

export const point: Model[] = [varying];
