// Layers and runs, seen alike: sites with variables that may change over time.
import { Cube, type CubeLayout, type Place } from "../project/cubes.ts";
import type { Input } from "../data/input.ts";
import { numbersIn, openTable } from "../data/table.ts";
import { type Layer, findLayer } from "../project/layers.ts";
import { stridesOf, wholeWindow } from "../project/overviews.ts";
import type { Project } from "../project/project.ts";
import { getFinishedRun, loadPart } from "../project/runs.ts";

export interface Mappable {
  layer?: Layer;
  cube?: Cube;
  /** Absent for a plain layer, whose sites are its rows. */
  readonly place?: Place;
  layout: Pick<CubeLayout, "times" | "variables" | "threshold">;
  read(
    variable: number,
    statistic: string,
    time: number,
    first?: number,
    count?: number,
  ): Float64Array;
}

const NOTHING = { times: [""], variables: [] };

export function findMappable(project: Project, name: string): Mappable {
  const layer = findLayer(project, name);
  if (layer && layer.cube === undefined) {
    const numeric = layer.fields.filter((field) => field.type !== "text");
    return {
      layer,
      layout: {
        ...NOTHING,
        variables: numeric.map((field) => ({
          name: field.name,
          label: field.name,
          statistics: ["value"],
        })),
      },
      read: (variable, _, __, first = 0, count = Infinity) =>
        numbersIn(openTable(project, layer), numeric[variable].name).slice(first, first + count),
    };
  }
  const run = layer ? undefined : getFinishedRun(project, name);
  const id = layer?.cube ?? run!.cube;
  const cube = id === null ? undefined : new Cube(project, id);
  return {
    layer,
    cube,
    get place() {
      return cube?.place() ?? loadPart<Input>(project, run!, "input")!.place;
    },
    layout: cube?.layout ?? NOTHING,
    read: (...where) => cube!.read(...where),
  };
}

const SAMPLE_SIZE = 20_000;
const SAMPLE_TIMES = 24;

/** Sorted values from across the times, so that one set of class breaks can serve them all. */
export function sampleValues(
  { layout, read, cube }: Mappable,
  variable: number,
  statistic: string,
): Float64Array {
  const times = layout.variables[variable].constant ? 1 : layout.times.length;
  const used = Math.min(times, SAMPLE_TIMES);
  const sample: number[] = [];
  const large = cube?.layout.overviewsOf;
  const valuesAt = (time: number): Float64Array =>
    large
      ? cube.window(variable, statistic, time, wholeWindow(large, stridesOf(large).at(-1)!))
      : read(variable, statistic, time);
  for (let k = 0; k < used; k++) {
    const known = valuesAt(Math.floor(((k + 0.5) * times) / used)).filter(Number.isFinite);
    const stride = Math.ceil((known.length * used) / SAMPLE_SIZE);
    for (let at = 0; at < known.length; at += stride) sample.push(known[at]);
  }
  return Float64Array.from(sample).sort();
}

/** Each statistic of one site, through time. */
export function seriesAt(
  { layout, read }: Mappable,
  variable: number,
  site: number,
): Record<string, number[]> {
  const { statistics, constant } = layout.variables[variable];
  const times = constant ? [""] : layout.times;
  return Object.fromEntries(
    statistics.map((statistic) => [
      statistic,
      times.map((_, time) => read(variable, statistic, time, site, 1)[0]),
    ]),
  );
}
