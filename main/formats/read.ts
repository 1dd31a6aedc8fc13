import { accessSync, constants, statSync } from "node:fs";
import { basename, extname } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { FeatureSource } from "../project/layers.ts";
import type { RasterSource } from "../project/rasters.ts";
import { readDelimited } from "./delimited.ts";
import { readRaster } from "./raster.ts";
import type { ImportSettings } from "./settings.ts";
import { readLooseShapefile, readZippedShapefile } from "./shapefile.ts";

export type Source = FeatureSource | RasterSource;

const READERS: Record<string, (path: string, settings: ImportSettings) => Promise<Source>> = {
  ".csv": readDelimited,
  ".tsv": readDelimited,
  ".txt": readDelimited,
  ".shp": readLooseShapefile,
  ".zip": readZippedShapefile,
  ".tif": readRaster,
  ".tiff": readRaster,
  ".asc": readRaster,
};

export function checkReadable(path: string): void {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found?.isFile())
    throw new InputError(
      `There is no file "${path}"${found ? ": that is a folder" : ""}. Check the path.`,
    );
  try {
    accessSync(path, constants.R_OK);
  } catch {
    throw new InputError(
      `You do not have permission to read "${path}". Copy it, or change its permissions.`,
    );
  }
}

export async function readSource(path: string, settings: ImportSettings): Promise<Source> {
  checkReadable(path);
  const read = READERS[extname(path).toLowerCase()];
  if (read) return read(path, settings);
  throw new InputError(
    `"${basename(path)}" is not a kind of file that Moraine reads. Convert it to one of: ${Object.keys(READERS).join(", ")}.`,
  );
}
