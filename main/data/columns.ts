// Fills a model's column roles from the table, the joined layer or a raster.
import { InputError } from "../../core/errors.ts";
import type { Column } from "../../core/plugin/data.ts";
import type { ColumnRole } from "../../core/plugin/model.ts";
import { counted } from "../../core/wording.ts";
import { getField } from "../project/layers.ts";
import type { Project } from "../project/project.ts";
import { type Panel, spread } from "./panel.ts";
import { bandWarnings, findRasterBand, sampleBand } from "./raster-covariate.ts";
import { type Table, labelsIn, numbersIn } from "./table.ts";
import type { Units } from "./units.ts";

/** What a column was seen to depend on alone, which says how it extends to other cells. */
export type Dependence = "unit" | "time" | "both" | "raster";

function valuesOf(table: Table, name: string, role: ColumnRole): Omit<Column, "name"> {
  const isText = getField(table.layer, name).type === "text";
  if (role.type === "number" || (role.type === "either" && !isText))
    return { values: numbersIn(table, name) };
  const labels = labelsIn(table, name);
  const levels = [...new Set(labels)]
    .filter(Boolean)
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  const codes = new Map(levels.map((level, code) => [level, code]));
  return { levels, values: Float64Array.from(labels, (label) => codes.get(label) ?? NaN) };
}

export async function readColumn(
  project: Project,
  table: Table,
  units: Units,
  panel: Panel,
  name: string,
  role: ColumnRole,
  warnings: string[],
): Promise<{ column: Column; dependence: Dependence }> {
  const count = units.keys.length;
  const cells = count * panel.times.labels.length;
  if (!table.has(name) && units.joined?.table.has(name)) {
    const { values, levels } = valuesOf(units.joined.table, name, role);
    const { rows } = units.joined;
    return {
      column: {
        name,
        levels,
        values: Float64Array.from({ length: cells }, (_, cell) => values[rows[cell % count]]),
      },
      dependence: "unit",
    };
  }
  const band = !table.has(name) && role.type !== "category" && findRasterBand(project, name);
  if (band) {
    if (!units.geometry)
      throw new InputError(
        `"${name}" is a raster, and "${table.layer.name}" has no positions at which to read it. Join it to a layer that has.`,
      );
    if (units.geometry.shapes)
      warnings.push(
        `The raster "${name}" was read at each polygon's centroid, not averaged over the polygon.`,
      );
    warnings.push(...bandWarnings(band, panel.times.values));
    const values = await sampleBand(
      band,
      units.geometry.positions,
      units.geometry.crs,
      panel.axis,
      panel.times.values,
    );
    return { column: { name, values }, dependence: "raster" };
  }

  const { values: byRow, levels } = valuesOf(table, name, role);
  const values = spread(panel, cells, byRow);
  const clash = panel.cellOfRow.findIndex(
    (cell, row) => cell >= 0 && !Number.isNaN(byRow[row]) && byRow[row] !== values[cell],
  );
  if (clash >= 0)
    throw new InputError(
      `"${name}" differs between variables at the unit and time of ${table.where(clash)}. Give it one value for each unit and time.`,
    );
  const dependence = extend(values, count);
  const emptied = panel.cellOfRow.filter(
    (cell, row) => cell >= 0 && Number.isNaN(byRow[row]) && !Number.isNaN(values[cell]),
  ).length;
  if (emptied > 0)
    warnings.push(
      `"${name}" has one value for each ${dependence}, which was used in ${counted(emptied, "row")} where it is empty.`,
    );
  return { column: { name, levels, values }, dependence };
}

/** A height belongs to its station and a climate index to its date, so each fills its own gaps. */
function extend(values: Float64Array, units: number): Dependence {
  const groupings = {
    unit: (cell: number) => cell % units,
    time: (cell: number) => Math.floor(cell / units),
  };
  for (const [dependence, groupOf] of Object.entries(groupings)) {
    const seen = new Map<number, number>();
    let repeats = 0;
    const agrees = values.every((value, cell) => {
      if (Number.isNaN(value)) return true;
      if (seen.has(groupOf(cell))) repeats++;
      else seen.set(groupOf(cell), value);
      return seen.get(groupOf(cell)) === value;
    });
    // One value in each group is no evidence that it never changes there.
    if (!agrees || repeats < seen.size / 2) continue;
    values.forEach((_, cell) => (values[cell] = seen.get(groupOf(cell)) ?? NaN));
    return dependence as Dependence;
  }
  return "both";
}
