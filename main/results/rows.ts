// A cube as a long table: a row for each variable, time and site.
import { InputError } from "../../core/errors.ts";
import { listed } from "../../core/wording.ts";
import type { Input } from "../data/input.ts";
import { cellCentres } from "../data/table.ts";
import type { Cube, Place } from "../project/cubes.ts";
import type { Shape } from "../project/geometry-blob.ts";
import {
  type Feature,
  type FeatureSource,
  type Field,
  getLayer,
  readShapes,
} from "../project/layers.ts";
import type { Project } from "../project/project.ts";

/** The variable with this name, or else every one that is not a surface. */
export function chooseVariables({ layout }: Cube, name?: string): number[] {
  const all = [...layout.variables.keys()];
  const chosen = all.filter((index) =>
    name === undefined ? !layout.variables[index].surface : layout.variables[index].name === name,
  );
  if (chosen.length > 0) return chosen;
  throw new InputError(
    `There is no variable "${name}". Choose one of: ${listed(
      layout.variables.map((each) => each.name),
      20,
    )}.`,
  );
}

export function shapesOf(
  project: Project,
  place: Place,
): { geometry: FeatureSource["geometry"]; shapes: (Shape | null)[] } {
  if (place.type === "nowhere") return { geometry: undefined, shapes: [] };
  if (place.type === "polygons") {
    const all = readShapes(project, getLayer(project, place.layer));
    return {
      geometry: { type: "MULTIPOLYGON", crs: place.crs },
      shapes: Array.from(place.rows, (row) => all[row] ?? null),
    };
  }
  const { x, y } =
    place.type === "points"
      ? place
      : cellCentres(
          place.grid,
          Array.from({ length: place.grid.columns * place.grid.rows }, (_, cell) => cell),
        );
  return {
    geometry: { type: "POINT", crs: place.crs },
    shapes: Array.from(x, (_, k) => [[Float64Array.of(x[k], y[k])]]),
  };
}

export function cubeRows(
  project: Project,
  cube: Cube,
  variables: number[],
  statistics: string[],
  { keys, caseTimes }: Partial<Pick<Input, "keys" | "caseTimes">>,
): FeatureSource {
  const { layout } = cube;
  const { geometry, shapes } = shapesOf(project, cube.place());
  const text = ["unit", "time", "variable"].map((name): Field => ({ name, type: "text" }));
  function* batches(): Generator<Feature[]> {
    for (const variable of variables) {
      const { name, constant } = layout.variables[variable];
      for (const [time, label] of (constant ? [""] : layout.times).entries()) {
        const bands = statistics.map((statistic) => cube.read(variable, statistic, time));
        yield Array.from({ length: layout.sites }, (_, site) => ({
          values: [
            (keys ? keys[site] : String(site + 1)) || null,
            caseTimes?.[site] || label || null,
            name,
            ...bands.map((band) => (Number.isNaN(band[site]) ? null : band[site])),
          ],
          shape: shapes[site],
        }));
      }
    }
  }
  return {
    fields: [...text, ...statistics.map((name): Field => ({ name, type: "real" }))],
    geometry,
    notes: [],
    batches,
  };
}
