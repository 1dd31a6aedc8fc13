import { InputError } from "../../core/errors.ts";
import type { SampledModel } from "../../core/plugin/model.ts";
import { getModel } from "../data/catalogue.ts";
import type { Input } from "../data/input.ts";
import type { Project } from "../project/project.ts";
import { type Run, loadPart } from "../project/runs.ts";

/** A run with draws, loaded. */
export interface Fitted {
  run: Run;
  model: SampledModel;
  input: Input;
  prepared: unknown;
}

export function loadFitted(project: Project, run: Run): Fitted {
  const model = getModel(run.spec.model);
  if (model.kind === "analysis")
    throw new InputError(
      `"${run.name}" is an analysis (${model.id}), which has no draws and makes no predictions. See its summary.`,
    );
  return {
    run,
    model,
    input: loadPart<Input>(project, run, "input")!,
    prepared: loadPart(project, run, "prepared"),
  };
}
