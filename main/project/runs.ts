import { decode, encode } from "../../core/codec.ts";
import { InputError } from "../../core/errors.ts";
import type { Sampling } from "../../core/plugin/model.ts";
import { listed } from "../../core/wording.ts";
import type { Spec } from "../data/spec.ts";
import { isAlive } from "../jobs/alive.ts";
import { Cube } from "./cubes.ts";
import type { Project } from "./project.ts";

export type RunStatus = "running" | "done" | "interrupted" | "cancelled" | "failed";

export interface Run {
  id: number;
  name: string;
  status: RunStatus;
  spec: Spec;
  /** Null for an analysis. */
  sampling: (Sampling & { seed: number }) | null;
  created: string;
  seconds: number;
  /** The process that is running it. */
  owner: number | null;
  error: string | null;
  /** Its estimates, once it is done. */
  cube: number | null;
}

type RunRow = Omit<Run, "spec" | "sampling"> & { spec: string; sampling: string | null };

function fromRow(row: RunRow): Run {
  const abandoned = row.status === "running" && !(row.owner && isAlive(row.owner));
  const status = abandoned ? "interrupted" : row.status;
  return {
    ...row,
    status,
    spec: JSON.parse(row.spec),
    sampling: JSON.parse(row.sampling ?? "null"),
  };
}

export function listRuns(project: Project): Run[] {
  return (project.db.prepare("SELECT * FROM moraine_runs ORDER BY id").all() as RunRow[]).map(
    fromRow,
  );
}

export function findRun(project: Project, name: string): Run | undefined {
  const row = project.db.prepare("SELECT * FROM moraine_runs WHERE name = ?").get(name);
  return row ? fromRow(row as RunRow) : undefined;
}

export function getRun(project: Project, name: string): Run {
  const run = findRun(project, name);
  if (run) return run;
  const names = listRuns(project).map((each) => each.name);
  throw new InputError(
    `The project has no run "${name}". Its runs are: ${listed(names, 20) || "none"}.`,
  );
}

export function getFinishedRun(project: Project, name: string): Run {
  const run = getRun(project, name);
  if (run.status === "done") return run;
  if (run.status === "failed")
    throw new InputError(`The run "${name}" failed, so it has no results: ${run.error}`);
  const remedy = run.status === "running" ? "Wait for it to finish." : "Resume it first.";
  throw new InputError(`The run "${name}" is ${run.status}, so it has no results yet. ${remedy}`);
}

export function createRun(
  project: Project,
  run: Pick<Run, "name" | "spec" | "sampling" | "owner">,
): Run {
  project.checkNewName(run.name);
  project.db
    .prepare(
      "INSERT INTO moraine_runs (name, status, spec, sampling, created, owner) VALUES (?, 'running', ?, ?, ?, ?)",
    )
    .run(
      run.name,
      JSON.stringify(run.spec),
      JSON.stringify(run.sampling),
      new Date().toISOString(),
      run.owner,
    );
  return getRun(project, run.name);
}

export function updateRun(
  project: Project,
  id: number,
  changes: Partial<Omit<Run, "id" | "spec">>,
): void {
  const values = {
    ...changes,
    ...(changes.sampling && { sampling: JSON.stringify(changes.sampling) }),
  };
  const assignments = Object.keys(values).map((column) => `${column} = $${column}`);
  project.write(() =>
    project.db
      .prepare(`UPDATE moraine_runs SET ${assignments.join(", ")} WHERE id = $id`)
      .run({ ...values, id }),
  );
}

export function removeRun(project: Project, run: Run): void {
  project.write(() => {
    project.db.prepare("DELETE FROM moraine_runs WHERE id = ?").run(run.id);
    if (run.cube !== null) Cube.remove(project, run.cube);
  });
}

/** A run's data as it was fitted, its prepared model, its results, and each chain's checkpoint. */
export type Part = "input" | "prepared" | "summary" | "outputs" | `checkpoint ${number}`;

export function savePart(project: Project, run: Run, part: Part, data: unknown): void {
  project.db
    .prepare("INSERT OR REPLACE INTO moraine_run_parts VALUES (?, ?, ?)")
    .run(run.id, part, encode(data));
}

export function loadPart<T>(project: Project, run: Run, part: Part): T | undefined {
  const data = project.db
    .prepare("SELECT data FROM moraine_run_parts WHERE run = ? AND part = ?")
    .pluck()
    .get(run.id, part);
  return data ? decode<T>(data as Uint8Array) : undefined;
}
