import { draw, drawOutputs } from "./drawing.ts";
import { exportTo } from "./export.ts";
import { beginEstimates, beginRun, concludeRun, estimateRun, runChain } from "./fit.ts";
import { importFile } from "./import.ts";
import { guessKeys, previewJoin, sampleRaster } from "./inspect.ts";
import {
  beginPrediction,
  concludePrediction,
  estimatePrediction,
  predictiveRose,
} from "./predict.ts";
import { previewImport } from "./preview.ts";
import { readWindow } from "./raster-image.ts";

/** Everything that a job process can be asked to do. Inputs and results are plain data. */
export const tasks = {
  previewImport,
  readWindow,
  importFile,
  exportTo,
  beginRun,
  runChain,
  beginEstimates,
  estimateRun,
  concludeRun,
  beginPrediction,
  estimatePrediction,
  concludePrediction,
  predictiveRose,
  draw,
  drawOutputs,
  guessKeys,
  previewJoin,
  sampleRaster,
};

export type TaskName = keyof typeof tasks;
export type TaskInput<Name extends TaskName> = Parameters<(typeof tasks)[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;
