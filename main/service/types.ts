// All that the interface may know of the service.
export type { ModelInfo } from "../data/catalogue.ts";
export type { DataSpec, Spec } from "../data/spec.ts";
export type { Desktop } from "../doors/electron/bridge.ts";
export type { ImportSettings } from "../formats/settings.ts";
export type { Drawing, RunOutputs } from "../jobs/drawing.ts";
export type { Preview } from "../jobs/preview.ts";
export type { Variable } from "../project/cubes.ts";
export type { Scores } from "../results/scores.ts";
export type { Summary } from "../results/summary.ts";
export type { ActivityStatus } from "./activity.ts";
export type { LayerInfo, Operations } from "./operations.ts";
