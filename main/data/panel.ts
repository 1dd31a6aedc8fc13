// Lays a table's rows out as variables × times × units.
import { InputError } from "../../core/errors.ts";
import type { Times } from "../../core/plugin/data.ts";
import type { Roles } from "../../core/plugin/model.ts";
import { counted, listed } from "../../core/wording.ts";
import type { Project } from "../project/project.ts";
import { openRaster } from "../project/rasters.ts";
import type { DataSpec } from "./spec.ts";
import { type Table, keysIn, labelsIn } from "./table.ts";
import { type TimeAxis, labelAt, positionOf, stepInWords, timeAxis } from "./time.ts";
import type { Units } from "./units.ts";

export interface Panel {
  times: Times;
  axis?: TimeAxis;
  /** Each unit's time as written, for a model of cases. */
  caseTimes?: string[];
  /** From a `variable` field, if there is one. */
  variables?: string[];
  /** For each row, time × units + unit; or −1 for a row that is left out. */
  cellOfRow: Int32Array;
  variableOfRow: Int32Array;
}

const MOST_CELLS = 100_000_000;
/** A model of even steps fills in up to this many times for each that has a row. */
const MOST_FILLING = 12;
const NO_TIME: Times = { labels: [""], values: Float64Array.of(0), step: "step" };

function timeLabels(
  project: Project,
  table: Table,
  data: DataSpec,
  asCases: boolean,
): string[] | undefined {
  if (table.layer.kind !== "raster")
    return data.time ? (asCases ? labelsIn : keysIn)(table, data.time) : undefined;
  const { times, sites } = openRaster(project, table.layer).cube.layout;
  return times[0] === ""
    ? undefined
    : Array.from({ length: table.count }, (_, row) => times[Math.floor(row / sites)]);
}

export function layOut(
  project: Project,
  table: Table,
  data: DataSpec,
  units: Units,
  steps: Roles["time"],
  warnings: string[],
): Panel {
  const { ofRow, keys } = units;
  const written = timeLabels(project, table, data, steps === "none");
  const kept = <T>(values: T[]): T[] => values.filter((_, row) => ofRow[row] >= 0);
  if (keys.length === 0)
    throw new InputError(
      `No row of "${table.layer.name}" has a place on the map. Check its coordinates.`,
    );
  if (steps === "none") {
    return {
      times: NO_TIME,
      caseTimes: written && kept(written),
      cellOfRow: ofRow,
      variableOfRow: new Int32Array(table.count),
    };
  }

  const distinct = [...new Set(kept(written ?? []))];
  const axis =
    written &&
    timeAxis(distinct, (label) => `"${label}", in ${table.where(written.indexOf(label))},`);
  const times = axis ? timesOn(axis, distinct, steps === "even", warnings) : NO_TIME;
  const indexAt = new Map(Array.from(times.values, (value, index) => [value, index]));
  const timeOf = new Map(distinct.map((label) => [label, indexAt.get(positionOf(axis!, label))!]));
  const named = data.variable ? keysIn(table, data.variable) : undefined;
  const variables = named && [...new Set(kept(named))];

  const cells = times.labels.length * keys.length;
  if (cells * (variables?.length ?? 1) > MOST_CELLS) {
    throw new InputError(
      `${counted(keys.length, "unit")} × ${counted(times.labels.length, "time")} is over the limit of ${counted(MOST_CELLS, "cell")}. Check "unit" and "time", or round the times to a common step.`,
    );
  }
  const cellOfRow = ofRow.map((unit, row) =>
    unit < 0 ? -1 : (written ? timeOf.get(written[row])! : 0) * keys.length + unit,
  );
  const variableOfRow = ofRow.map((_, row) => variables?.indexOf(named![row]) ?? 0);
  const rowAt = new Int32Array(cells * (variables?.length ?? 1)).fill(-1);
  for (const [row, cell] of cellOfRow.entries()) {
    if (cell < 0) continue;
    const at = variableOfRow[row] * cells + cell;
    if (rowAt[at] >= 0) {
      const what = [
        `${data.unit ?? "the place"} ${keys[ofRow[row]]}`.trim(),
        written && `${data.time} ${written[row]}`,
        named?.[row],
      ].filter(Boolean);
      const remedy = written
        ? "Remove or combine the duplicates"
        : 'Name the field that tells them apart as "time", or remove the duplicates';
      throw new InputError(
        `There are two rows for ${what.join(", ")}: row ${(rowAt[at] + 1).toLocaleString("en-US")} and ${table.where(row)}. ${remedy}.`,
      );
    }
    rowAt[at] = row;
  }
  return { times, axis, variables, cellOfRow, variableOfRow };
}

function timesOn(axis: TimeAxis, labels: string[], even: boolean, warnings: string[]): Times {
  const labelOf = new Map(labels.map((label) => [positionOf(axis, label), label]));
  let values = [...labelOf.keys()].sort((a, b) => a - b);
  if (even) {
    const odd = values.find((value) => !Number.isInteger(value));
    const span = values.at(-1)! + 1;
    if (odd !== undefined || span > MOST_FILLING * values.length) {
      throw new InputError(
        `This model needs evenly spaced times, but the shortest step is ${stepInWords(axis)} and ${labelOf.get(odd ?? values.at(-1)!)} is ${odd === undefined ? "very many" : "not a whole number of"} steps after ${labelOf.get(0)}. Round the times to a common step, or number them 1, 2, 3, …`,
      );
    }
    values = Array.from({ length: span }, (_, step) => step);
    const added = values
      .filter((value) => !labelOf.has(value))
      .map((value) => labelAt(axis, value));
    if (added.length > 0)
      warnings.push(
        `No rows at all for ${counted(added.length, "time")} (${listed(added, 4)}), which ${added.length > 1 ? "were" : "was"} added and filled in.`,
      );
  }
  return {
    labels: values.map((value) => labelOf.get(value) ?? labelAt(axis, value)),
    values: Float64Array.from(values),
    step: stepInWords(axis),
  };
}

/** Rows' values in their cells. `variable` picks the rows of one variable of a long table. */
export function spread(
  panel: Panel,
  cells: number,
  values: Float64Array,
  variable?: number,
): Float64Array {
  const out = new Float64Array(cells).fill(NaN);
  for (const [row, cell] of panel.cellOfRow.entries()) {
    const isWanted = variable === undefined || panel.variableOfRow[row] === variable;
    if (cell >= 0 && isWanted && !Number.isNaN(values[row])) out[cell] = values[row];
  }
  return out;
}
