import type { Project } from "../project/project.ts";
import { type Run, findRun, getFinishedRun, loadPart } from "../project/runs.ts";
import type { Spec } from "../data/spec.ts";
import type { ParameterSummary } from "./parameters.ts";
import type { Scores } from "./scores.ts";

/** What is stored when a run ends. */
export interface Results {
  headline?: string;
  parameters: ParameterSummary[];
  statistics: Record<string, number>;
  scores: Scores;
  warnings: string[];
}

export interface Summary extends Results {
  name: string;
  model: string;
  seconds: number;
  /** The runs that the spec's `compare` asked for. */
  comparison?: ({ run: string; option: string; value: unknown; seconds: number } & Pick<
    Results,
    "statistics" | "scores"
  >)[];
}

/** The runs that a spec's `compare` adds, each differing in one option. */
export function variationsOf(
  name: string,
  spec: Spec,
): { name: string; option: string; value: unknown; spec: Spec }[] {
  return Object.entries(spec.compare ?? {}).flatMap(([option, values]) =>
    values.map((value) => ({
      name: `${name} (${option} ${String(value)})`,
      option,
      value,
      spec: { ...spec, compare: undefined, options: { ...spec.options, [option]: value } },
    })),
  );
}

export function readSummary(project: Project, name: string): Summary {
  const run = getFinishedRun(project, name);
  const resultsOf = (each: Run): Results => loadPart<Results>(project, each, "summary")!;
  const summary: Summary = {
    name: run.name,
    model: run.spec.model,
    ...resultsOf(run),
    seconds: run.seconds,
  };
  if (!run.spec.compare) return summary;
  summary.comparison = variationsOf(run.name, run.spec).flatMap(
    ({ name: other, option, value }) => {
      const variation = findRun(project, other);
      if (variation?.status !== "done") return [];
      const { statistics, scores } = resultsOf(variation);
      return [{ run: other, option, value, seconds: variation.seconds, statistics, scores }];
    },
  );
  return summary;
}
