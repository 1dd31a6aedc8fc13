// Splits a set of angles by group, by polygon or by station, for the analyses of independent cases.
import { InputError } from "../../core/errors.ts";
import type { Dataset } from "../../core/plugin/data.ts";
import type { Roles } from "../../core/plugin/model.ts";
import type { Zones } from "../../core/plugin/options.ts";
import { boundingBox, centroid, contains } from "../../core/spatial/polygon.ts";
import { type MultiPolygon, type Sites, selectSites } from "../../core/spatial/sites.ts";
import { mean } from "../../core/stats/summary.ts";
import { counted } from "../../core/wording.ts";

export const SAMPLE_ROLES = {
  geometry: "optional",
  time: "none",
  response: "angle",
  columns: {
    group: {
      label: "Group",
      help: "Gives results for each value of this field too, such as each station.",
      type: "category",
    },
  },
} as const satisfies Roles;

export const ZONES_OPTION = {
  type: "polygons",
  label: "Polygons",
  help: "Gives results for the points in each polygon of this layer too.",
} as const;

export interface Sample {
  name: string;
  angles: Float64Array;
}

export interface Samples {
  all: Sample;
  /** None is empty. */
  groups: Sample[];
  /** Where to draw each group, or the whole sample if there are no groups. */
  sites?: Sites;
  shapes?: MultiPolygon[];
  warnings: string[];
}

export function splitSamples(
  { response, variables, columns, sites }: Dataset,
  zones?: Zones,
): Samples {
  const rows = [...response.keys()].filter((row) => !Number.isNaN(response[row]));
  const sample = (name: string, own: number[]): Sample => ({
    name,
    angles: Float64Array.from(own, (row) => response[row]),
  });
  const all = sample(variables[0], rows);
  const [group] = columns.group;
  const warnings =
    rows.length < response.length
      ? [`${counted(response.length - rows.length, "row")} had no angle to use.`]
      : [];
  if (group && zones) throw new InputError("Choose a group or polygons, not both.");

  let members: number[][] = [rows];
  if (group) {
    members = group.levels!.map(() => []);
    for (const row of rows) members[group.values[row]].push(row);
  }
  if (zones) members = rowsInZones(rows, sites!, zones, warnings);
  const kept = [...members.keys()].filter((index) => members[index].length > 0);
  const names = zones?.names ?? group?.levels;
  const centres =
    sites &&
    kept.map((index) =>
      zones ? centroid(zones.shapes[index]) : centreOf(selectSites(sites, members[index])),
    );
  return {
    all,
    groups: names ? kept.map((index) => sample(names[index], members[index])) : [],
    sites: centres && {
      surface: sites.surface,
      x: Float64Array.from(centres, ([x]) => x),
      y: Float64Array.from(centres, ([, y]) => y),
    },
    shapes: zones && kept.map((index) => zones.shapes[index]),
    warnings,
  };
}

function centreOf({ x, y }: Sites): [number, number] {
  return [mean(x), mean(y)];
}

function rowsInZones(
  rows: number[],
  { x, y }: Sites,
  { shapes }: Zones,
  warnings: string[],
): number[][] {
  const members = shapes.map((shape) => {
    const [west, south, east, north] = boundingBox(shape.flat());
    return rows.filter(
      (row) =>
        x[row] >= west &&
        x[row] <= east &&
        y[row] >= south &&
        y[row] <= north &&
        contains(shape, x[row], y[row]),
    );
  });
  const inside = new Set(members.flat()).size;
  const shared = members.flat().length - inside;
  const empty = members.filter((own) => own.length === 0).length;
  if (inside === 0)
    throw new InputError(
      "No angle lies in any of the polygons. Check that the two layers cover the same ground.",
    );
  if (inside < rows.length)
    warnings.push(
      `In no polygon, and so only in the overall result: ${counted(rows.length - inside, "angle")}.`,
    );
  if (shared > 0)
    warnings.push(
      `The polygons overlap, and an angle counts in each that holds it (${counted(shared, "repeat")}).`,
    );
  if (empty > 0) warnings.push(`No angle lies in ${counted(empty, "polygon")}.`);
  return members;
}

/** The whole sample's statistics under their own names, and each group's as "name[group]". */
export function statisticsOf(
  whole: Record<string, number>,
  groups: [string, Record<string, number>][],
): Record<string, number> {
  const indexed = groups.flatMap(([group, own]) =>
    Object.entries(own).map(([name, value]) => [`${name}[${group}]`, value]),
  );
  return { ...whole, ...Object.fromEntries(indexed) };
}

/** Roses past this many are on the map and in the table, but not drawn in a row. */
export const MOST_ROSES = 24;
