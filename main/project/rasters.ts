import type { Grid } from "../../core/spatial/grid.ts";
import type { Crs } from "../crs/crs.ts";
import { Cube, type CubeLayout } from "./cubes.ts";
import { type Layer, registerLayer } from "./layers.ts";
import type { Project } from "./project.ts";

/** Consecutive cells of one variable at one time, with NaN where there is no data. */
export interface RasterBlock {
  variable: number;
  time: number;
  first: number;
  values: Float64Array;
}

/** A raster on its way into the project. */
export interface RasterSource {
  grid: Grid;
  crs: Crs;
  variables: string[];
  /** [""] when there is no time. */
  times: string[];
  bytes: CubeLayout["bytes"];
  notes: string[];
  blocks(): AsyncIterable<RasterBlock> | Iterable<RasterBlock>;
}

export async function addRaster(
  project: Project,
  name: string,
  source: RasterSource,
): Promise<Layer> {
  const { grid, crs, times, bytes } = source;
  const variables = source.variables.map((each) => ({
    name: each,
    label: each,
    statistics: ["value"],
  }));
  project.checkNewName(name);
  return project.writeStreaming(async () => {
    const cube = Cube.create(
      project,
      { sites: grid.columns * grid.rows, times, variables, bytes },
      { type: "grid", crs, grid },
    );
    for await (const block of source.blocks())
      cube.write(block.variable, "value", block.time, block.first, block.values);
    return registerRaster(project, name, cube, crs, source.notes);
  });
}

/** A field's name for each band: "rain" for imported values; "mean", or "rain mean", for estimates. */
export function bandsOf({
  variables,
}: CubeLayout): { name: string; variable: number; statistic: string }[] {
  const oneResponse = variables.filter((each) => !each.surface).length === 1;
  return variables.flatMap(({ name, statistics, surface }, variable) =>
    statistics.map((statistic) => {
      if (statistic === "value") return { name, variable, statistic };
      return {
        name: oneResponse && !surface ? statistic : `${name} ${statistic}`,
        variable,
        statistic,
      };
    }),
  );
}

export function registerRaster(
  project: Project,
  name: string,
  cube: Cube,
  crs: Crs,
  notes: string[],
  origin?: Layer["origin"],
): Layer {
  const fields = bandsOf(cube.layout).map((band) => ({ name: band.name, type: "real" as const }));
  return registerLayer(project, {
    name,
    kind: "raster",
    count: cube.layout.sites,
    crs,
    fields,
    notes,
    cube: cube.id,
    origin,
  });
}

export interface Raster {
  name: string;
  cube: Cube;
  grid: Grid;
  crs: Crs;
}

export function openRaster(project: Project, layer: Layer): Raster {
  const cube = new Cube(project, layer.cube!);
  const { grid, crs } = cube.place() as { grid: Grid; crs: Crs };
  return { name: layer.name, cube, grid, crs };
}
