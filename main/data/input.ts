// From a spec to what a model is given.
import { InputError } from "../../core/errors.ts";
import type { Columns, Dataset } from "../../core/plugin/data.ts";
import type { Model } from "../../core/plugin/model.ts";
import type { Zones } from "../../core/plugin/options.ts";
import type { Sites } from "../../core/spatial/sites.ts";
import { counted } from "../../core/wording.ts";
import type { Crs } from "../crs/crs.ts";
import { moveShapes, toSites, workingCrs } from "../crs/reproject.ts";
import type { Place } from "../project/cubes.ts";
import { getLayer, readShapes } from "../project/layers.ts";
import type { Project } from "../project/project.ts";
import { conventionOf } from "./angles.ts";
import { type Dependence, readColumn } from "./columns.ts";
import { layOut } from "./panel.ts";
import { readResponse } from "./response.ts";
import { type Spec, checkSpec, fieldsIn } from "./spec.ts";
import { labelsIn, namingField, openTable, positionsOf } from "./table.ts";
import type { TimeAxis } from "./time.ts";
import { findUnits, shapesFor } from "./units.ts";

/** A run's data, and what the host needs to give results back in the user's terms. */
export interface Input {
  data: Dataset;
  /** Shaped like the response, in the user's units, with held-out values. */
  observed: Float64Array;
  heldOut: Uint8Array;
  /** Each unit as written, or "". */
  keys: string[];
  caseTimes?: string[];
  place: Place;
  /** The system of `data.sites`. */
  working?: Crs;
  axis?: TimeAxis;
  dependence: Record<string, Dependence>;
  warnings: string[];
}

export async function readInput(
  project: Project,
  model: Model,
  spec: Spec,
): Promise<{ input: Input; options: Record<string, unknown> }> {
  const options = checkSpec(model, spec);
  const warnings: string[] = [];
  const table = openTable(project, getLayer(project, spec.data.layer));
  const units = findUnits(project, table, spec.data, model.roles.time === "none", warnings);
  const shapes = shapesFor(model, units, table.layer.name);
  const panel = layOut(project, table, spec.data, units, model.roles.time, warnings);
  const cells = units.keys.length * panel.times.labels.length;
  const { variables, observed, values, variance, heldOut } = readResponse(
    model,
    table,
    spec.data,
    panel,
    cells,
    warnings,
  );

  const columns: Columns = {};
  const dependence: Input["dependence"] = {};
  for (const [roleName, role] of Object.entries(model.roles.columns ?? {})) {
    columns[roleName] = [];
    for (const name of fieldsIn(spec.data, roleName)) {
      if (fieldsIn(spec.data, "response").includes(name))
        throw new InputError(
          `"${name}" is both the response and in "${roleName}". Remove it from one.`,
        );
      const read = await readColumn(project, table, units, panel, name, role, warnings);
      columns[roleName].push(read.column);
      dependence[name] = read.dependence;
      const lost = [...values.keys()].filter(
        (at) => !Number.isNaN(values[at]) && Number.isNaN(read.column.values[at % cells]),
      );
      if (lost.length === 0) continue;
      const where = `${counted(lost.length, "observation")} (first: ${table.where(panel.cellOfRow.indexOf(lost[0] % cells))})`;
      for (const at of lost) values[at] = NaN;
      if (values.every(Number.isNaN))
        throw new InputError(
          `"${name}" is unknown at all ${where}. Check that it covers the data's places and times.`,
        );
      warnings.push(`Left out of the fit, because "${name}" is unknown there: ${where}.`);
    }
  }
  heldOut.forEach((flag, at) => flag && (values[at] = NaN));
  for (const [index, name] of variables.entries()) {
    if (!values.subarray(index * cells, (index + 1) * cells).every(Number.isNaN)) continue;
    throw new InputError(
      `"${name}" has no value to fit: every one is empty${spec.data.holdout ? " or held out" : ""}. Choose another field.`,
    );
  }

  const { geometry, place, keys } = units;
  const working = geometry && workingCrs(geometry.crs);
  const sites = geometry && (await toSites(geometry.positions, geometry.crs, working!));
  if (shapes) await moveShapes(shapes, (vertices) => toSites(vertices, geometry!.crs, working!));
  for (const [name, option] of Object.entries(model.options)) {
    const value = options[name];
    if ((option.type === "points" || option.type === "polygons") && typeof value === "string") {
      if (!working)
        throw new InputError(
          `The option "${name}" needs data with positions, and "${table.layer.name}" has none.`,
        );
      options[name] = await readLayerOption(project, value, option.type, working);
    }
  }
  const data: Dataset = {
    units: keys.map((key, unit) => key || ("names" in place ? place.names[unit] : "")),
    sites,
    shapes,
    times: panel.times,
    variables,
    response: values,
    variance,
    transform: spec.data.transform ?? "none",
    angles: model.roles.response === "angle" ? conventionOf(spec.data) : undefined,
    columns,
  };
  return {
    input: {
      data,
      observed,
      heldOut,
      keys,
      caseTimes: panel.caseTimes,
      place,
      working,
      axis: panel.axis,
      dependence,
      warnings,
    },
    options,
  };
}

async function readLayerOption(
  project: Project,
  name: string,
  kind: "points" | "polygons",
  working: Crs,
): Promise<Sites | Zones> {
  const layer = getLayer(project, name);
  if (layer.kind !== kind)
    throw new InputError(
      `"${name}" must be a layer of ${kind}, but it is a ${layer.kind} layer. Choose another, or import it with its coordinate system (--crs).`,
    );
  const all = readShapes(project, layer);
  const shapes = all.filter((shape) => shape !== null);
  if (kind === "points") {
    const single = shapes.flat().map((point) => [point]);
    return toSites(positionsOf(layer, single), layer.crs!, working);
  }
  await moveShapes(shapes, (vertices) => toSites(vertices, layer.crs!, working));
  const naming = namingField(layer);
  const labels = naming ? labelsIn(openTable(project, layer), naming) : [];
  return {
    shapes,
    names: all.flatMap((shape, row) => (shape ? [labels[row] || `row ${row + 1}`] : [])),
  };
}
