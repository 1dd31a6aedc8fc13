import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Source, readSource } from "../formats/read.ts";
import type { ImportSettings, Reading } from "../formats/settings.ts";
import { type Layer, addFeatures } from "../project/layers.ts";
import { type Project, withNewOrExisting } from "../project/project.ts";
import { addRaster } from "../project/rasters.ts";

export function addSource(project: Project, name: string, source: Source): Promise<Layer> {
  return "grid" in source ? addRaster(project, name, source) : addFeatures(project, name, source);
}

export interface ImportJob {
  /** Several are the times of one raster. */
  files: string[];
  settings: ImportSettings;
}

/** Calls `use` with a reading whose scratch folder lasts as long as it does. */
export async function withReading<T>(
  settings: ImportSettings,
  use: (reading: Reading) => Promise<T>,
): Promise<T> {
  const scratch = mkdtempSync(join(tmpdir(), "moraine-"));
  try {
    return await use({ ...settings, scratch });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function importFile({
  path,
  name,
  files,
  settings,
}: ImportJob & { path: string; name: string }): Promise<Layer> {
  return withNewOrExisting(path, (project) => {
    project.checkNewName(name);
    return withReading(settings, async (reading) =>
      addSource(project, name, await readSource(files, reading)),
    );
  });
}
