// What an import would do, with nothing written: the first rows, the place, and every guess.
import { InputError } from "../../core/errors.ts";
import { gridBox } from "../../core/spatial/grid.ts";
import { counted } from "../../core/wording.ts";
import { type Source, readSource } from "../formats/read.ts";
import { type ImportSettings, type Reading, importSettings } from "../formats/settings.ts";
import type { Shape } from "../project/geometry-blob.ts";
import type { Field, Value } from "../project/layers.ts";
import { type Drawing, drawShapes } from "./drawing.ts";
import { type ImportJob, withReading } from "./import.ts";

export interface Preview {
  /** The settings that were given, and those that were inferred. */
  settings: ImportSettings;
  choices: NonNullable<Reading["choices"]>;
  /** Why it cannot be imported with these settings. */
  problem?: string;
  content?: {
    about: string;
    fields: Field[];
    rows: Value[][];
    notes: string[];
    drawing: Drawing | null;
  };
}

const ROWS = 6;
const MOST_SHAPES = 4000;
const EDGE_POINTS = 16;

export function previewImport({ files, settings }: ImportJob): Promise<Preview> {
  return withReading(settings, async (reading) => {
    reading.isPreview = true;
    const outcome = await readSource(files, reading)
      .then(describe)
      .then(
        (content) => ({ content }),
        (error: Error) =>
          error instanceof InputError ? { problem: error.message } : Promise.reject(error),
      );
    return { settings: importSettings.parse(reading), choices: reading.choices ?? {}, ...outcome };
  });
}

async function describe(source: Source): Promise<Preview["content"]> {
  const { notes } = source;
  if ("grid" in source) {
    const { grid, crs, times, variables } = source;
    const [west, south, east, north] = gridBox(grid);
    const corners = [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ];
    const outline = corners
      .slice(1)
      .flatMap((to, side) =>
        Array.from({ length: EDGE_POINTS + 1 }, (_, k) =>
          to.map(
            (end, axis) => corners[side][axis] + ((end - corners[side][axis]) * k) / EDGE_POINTS,
          ),
        ),
      );
    const span =
      times[0] === ""
        ? ""
        : times.length === 1
          ? times[0]
          : `${counted(times.length, "time")}, ${times[0]} to ${times.at(-1)}`;
    return {
      about: `A raster of ${grid.columns} × ${grid.rows} cells, in ${crs.id}`,
      fields: [
        { name: "variable", type: "text" },
        { name: "times", type: "text" },
      ],
      rows: variables.slice(0, ROWS).map((variable) => [variable, span]),
      notes,
      drawing: await drawShapes([[[Float64Array.from(outline.flat())]]], "MULTIPOLYGON", crs, []),
    };
  }
  const { fields, geometry } = source;
  const rows: Value[][] = [];
  const shapes = new Set<Shape>();
  for await (const batch of source.batches()) {
    rows.push(...batch.slice(0, ROWS - rows.length).map(({ values }) => values));
    const stride = Math.ceil(batch.length / MOST_SHAPES);
    for (const [k, { shape }] of batch.entries()) if (shape && k % stride === 0) shapes.add(shape);
    if (geometry ? shapes.size >= MOST_SHAPES : rows.length >= ROWS) break;
  }
  const kind = geometry?.type.includes("POINT")
    ? "Points"
    : geometry?.type.includes("LINE")
      ? "Lines"
      : "Polygons";
  return {
    about: geometry
      ? `${kind}, in ${geometry.crs.id}`
      : "A table with no positions, which can be joined to a map by a key",
    fields,
    rows,
    notes,
    drawing: geometry ? await drawShapes([...shapes], geometry.type, geometry.crs, []) : null,
  };
}
