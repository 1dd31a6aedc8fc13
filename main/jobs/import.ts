import { type Source, readSource } from "../formats/read.ts";
import type { ImportSettings } from "../formats/settings.ts";
import { type Layer, addFeatures } from "../project/layers.ts";
import { type Project, withNewOrExisting } from "../project/project.ts";
import { addRaster } from "../project/rasters.ts";

export function addSource(project: Project, name: string, source: Source): Promise<Layer> {
  return "grid" in source ? addRaster(project, name, source) : addFeatures(project, name, source);
}

export function importFile({
  path,
  file,
  name,
  settings,
}: {
  path: string;
  file: string;
  name: string;
  settings: ImportSettings;
}): Promise<Layer> {
  return withNewOrExisting(path, async (project) => {
    project.checkNewName(name);
    return addSource(project, name, await readSource(file, settings));
  });
}
