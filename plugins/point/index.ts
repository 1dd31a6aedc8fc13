import type { Model } from "../../core/plugin/model.ts";

export const point: Model[] = [];
