import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ExampleLayer } from "../../core/plugin/example.ts";
import type { Model } from "../../core/plugin/model.ts";
import { Rng } from "../../core/random/rng.ts";
import { WGS84 } from "../crs/crs.ts";
import type { Source } from "../formats/read.ts";
import { addSource } from "../jobs/import.ts";
import type { Field } from "../project/layers.ts";
import { Project } from "../project/project.ts";
import { atlas } from "./atlas.ts";

function sourceOf(layer: ExampleLayer, notes: string[]): Source {
  if ("grid" in layer) {
    const { cellSize, ...grid } = layer.grid;
    const times = layer.times.length > 0 ? layer.times : [""];
    const cells = grid.columns * grid.rows;
    const blocks = times.map((_, time) => ({
      variable: 0,
      time,
      first: 0,
      values: layer.values.subarray(time * cells, (time + 1) * cells),
    }));
    return {
      grid: { ...grid, cellWidth: cellSize, cellHeight: cellSize },
      crs: WGS84,
      variables: [layer.name],
      times,
      bytes: 8,
      notes,
      blocks: () => blocks,
    };
  }
  const { rows, shapes } = layer;
  const fields = Object.keys(rows[0]).map((name): Field => {
    if (rows.some((row) => typeof row[name] === "string")) return { name, type: "text" };
    return {
      name,
      type: rows.every((row) => Number.isInteger(row[name] ?? 0)) ? "integer" : "real",
    };
  });
  const hasPoints = !shapes && "lon" in rows[0] && "lat" in rows[0];
  const features = rows.map((row, index) => ({
    values: fields.map(({ name }) => row[name]),
    shape: hasPoints ? [[Float64Array.of(Number(row.lon), Number(row.lat))]] : shapes?.[index],
  }));
  return {
    fields,
    geometry:
      shapes || hasPoints ? { type: shapes ? "MULTIPOLYGON" : "POINT", crs: WGS84 } : undefined,
    notes,
    batches: () => [features],
  };
}

/** Writes a model's project.gpkg and spec.json. */
export async function buildExample(model: Model, folder: string): Promise<void> {
  const { layers, data, options } = model.example.build(atlas, new Rng(1));
  mkdirSync(folder, { recursive: true });
  using project = Project.create(join(folder, "project.gpkg"));
  for (const layer of layers)
    await addSource(project, layer.name, sourceOf(layer, [model.example.about]));
  writeFileSync(
    join(folder, "spec.json"),
    `${JSON.stringify({ model: model.id, data, options }, null, 2)}\n`,
  );
}
