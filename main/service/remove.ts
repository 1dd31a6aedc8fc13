import { InputError } from "../../core/errors.ts";
import { listed } from "../../core/wording.ts";
import type { Input } from "../data/input.ts";
import { Cube } from "../project/cubes.ts";
import { findLayer, listLayers, removeLayer } from "../project/layers.ts";
import type { Project } from "../project/project.ts";
import { getRun, listRuns, loadPart, removeRun } from "../project/runs.ts";

/** Removes a layer or a run, unless results would be left with no map. */
export function remove(project: Project, name: string): void {
  const layer = findLayer(project, name);
  if (!layer) {
    const run = getRun(project, name);
    if (run.status === "running")
      throw new InputError(`"${name}" is still running. Cancel it first.`);
    return removeRun(project, run);
  }
  const predictions = listLayers(project)
    .filter((each) => each.cube !== undefined)
    .map((each) => ({ name: each.name, place: new Cube(project, each.cube!).place() }));
  const runs = listRuns(project).map((run) => ({
    name: run.name,
    place: loadPart<Input>(project, run, "input")!.place,
  }));
  const users = [...runs, ...predictions].filter(
    ({ place }) => place.type === "polygons" && place.layer === layer.name,
  );
  if (users.length > 0)
    throw new InputError(
      `The results of ${listed(users.map((user) => `"${user.name}"`))} are drawn on "${name}". Remove them first.`,
    );
  return removeLayer(project, layer);
}
