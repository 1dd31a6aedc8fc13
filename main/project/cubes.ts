// A cube is bands × times × sites of numbers: a raster layer, or a run's estimates.
import type { AngleConvention } from "../../core/circular/convention.ts";
import { bytesOf, decode, encode } from "../../core/codec.ts";
import type { Grid } from "../../core/spatial/grid.ts";
import type { Crs } from "../crs/crs.ts";
import { type Window, stridesOf, thinned } from "./overviews.ts";
import type { Project } from "./project.ts";

export interface Variable {
  name: string;
  label: string;
  /** "value" for imported data; "mean", "sd", … for estimates. Each is a band. */
  statistics: string[];
  /** It has one time only. */
  constant?: boolean;
  /** It is a part or a coefficient of the model, not a response. */
  surface?: boolean;
  angles?: AngleConvention;
}

export interface CubeLayout {
  sites: number;
  /** [""] when there is no time. */
  times: string[];
  variables: Variable[];
  /** Of each stored number. */
  bytes: 4 | 8;
  /** What the "exceedance" statistic is the chance of passing. */
  threshold?: number;
  /** Present when the sites are a grid large enough to have overviews. */
  overviewsOf?: Grid;
}

/** Where the sites are. */
export type Place =
  | { type: "grid"; crs: Crs; grid: Grid }
  | { type: "points"; crs: Crs; names: string[]; x: Float64Array; y: Float64Array }
  /** `rows` index the layer's features, in the order of their ids. */
  | { type: "polygons"; crs: Crs; names: string[]; layer: string; rows: Int32Array }
  | { type: "nowhere"; names: string[] };

const LONGEST_STRETCH = 1 << 20;

export class Cube {
  readonly id: number;
  readonly layout: CubeLayout;
  private readonly project: Project;

  constructor(project: Project, id: number) {
    this.project = project;
    this.id = id;
    this.layout = JSON.parse(
      project.db.prepare("SELECT layout FROM moraine_cubes WHERE id = ?").pluck().get(id) as string,
    );
  }

  static create(project: Project, layout: CubeLayout, place: Place): Cube {
    const overviewsOf =
      place.type === "grid" && stridesOf(place.grid).length > 1 ? place.grid : undefined;
    const insert = project.db.prepare("INSERT INTO moraine_cubes (layout, place) VALUES (?, ?)");
    return new Cube(
      project,
      Number(
        project.write(() => insert.run(JSON.stringify({ ...layout, overviewsOf }), encode(place)))
          .lastInsertRowid,
      ),
    );
  }

  static remove(project: Project, id: number): void {
    project.write(() => project.db.prepare("DELETE FROM moraine_cubes WHERE id = ?").run(id));
  }

  place(): Place {
    return decode(
      this.project.db
        .prepare("SELECT place FROM moraine_cubes WHERE id = ?")
        .pluck()
        .get(this.id) as Uint8Array,
    );
  }

  private band(variable: number, statistic: string): number {
    const { variables } = this.layout;
    const index = variables[variable]?.statistics.indexOf(statistic) ?? -1;
    if (index < 0) throw new RangeError(`Variable ${variable} has no statistic "${statistic}".`);
    return variables.slice(0, variable).reduce((sum, each) => sum + each.statistics.length, index);
  }

  /** Stores a run of consecutive sites. Sites that are never written read as NaN. */
  write(
    variable: number,
    statistic: string,
    time: number,
    first: number,
    values: Float64Array | Float32Array,
  ): void {
    const { bytes, overviewsOf: grid } = this.layout;
    const insert = this.project.db.prepare(
      "INSERT INTO moraine_cube_blocks VALUES (?, ?, ?, ?, ?, ?)",
    );
    for (const stride of grid ? stridesOf(grid) : [1]) {
      const run = stride === 1 ? { first, values } : thinned(grid!, stride, first, values);
      const stored = bytes === 4 ? new Float32Array(run.values) : new Float64Array(run.values);
      if (stored.length > 0)
        insert.run(
          this.id,
          this.band(variable, statistic),
          time,
          stride,
          run.first,
          bytesOf(stored),
        );
    }
  }

  /** Consecutive sites; or with a stride, consecutive cells of that overview. */
  read(
    variable: number,
    statistic: string,
    time: number,
    first = 0,
    count = this.layout.sites - first,
    stride = 1,
  ): Float64Array {
    const { bytes, variables } = this.layout;
    const out = new Float64Array(count).fill(NaN);
    const inBand = "cube = $cube AND band = $band AND time = $time AND stride = $stride";
    const blocks = this.project.db
      .prepare(
        `SELECT first, data FROM moraine_cube_blocks WHERE ${inBand} AND first < $end AND first >=
         coalesce((SELECT max(first) FROM moraine_cube_blocks WHERE ${inBand} AND first <= $first), 0)`,
      )
      .iterate({
        cube: this.id,
        band: this.band(variable, statistic),
        time: variables[variable].constant ? 0 : time,
        stride,
        first,
        end: first + count,
      });
    for (const block of blocks as Iterable<{ first: number; data: Uint8Array }>) {
      const skip = Math.max(0, first - block.first);
      const { buffer } = new Uint8Array(
        block.data.subarray(bytes * skip, bytes * (first + count - block.first)),
      );
      out.set(
        bytes === 4 ? new Float32Array(buffer) : new Float64Array(buffer),
        block.first + skip - first,
      );
    }
    return out;
  }

  /** The values at scattered sites, where −1 means none. It reads a stretch of sites at a time. */
  gather(
    variable: number,
    statistic: string,
    time: number,
    sites: Int32Array,
    stride = 1,
  ): Float64Array {
    const out = new Float64Array(sites.length).fill(NaN);
    const order = Int32Array.from(sites.keys()).filter((k) => sites[k] >= 0);
    if (order.some((k, at) => at > 0 && sites[k] < sites[order[at - 1]]))
      order.sort((a, b) => sites[a] - sites[b]);
    for (let from = 0, to = 0; from < order.length; from = to) {
      const first = sites[order[from]];
      while (to < order.length && sites[order[to]] - first < LONGEST_STRETCH) to++;
      const stretch = this.read(
        variable,
        statistic,
        time,
        first,
        sites[order[to - 1]] - first + 1,
        stride,
      );
      for (let at = from; at < to; at++) out[order[at]] = stretch[sites[order[at]] - first];
    }
    return out;
  }

  /** A window of a grid that has overviews, row by row. */
  window(
    variable: number,
    statistic: string,
    time: number,
    { stride, column, row, columns, rows }: Window,
  ): Float64Array {
    const width = Math.ceil(this.layout.overviewsOf!.columns / stride);
    const cells = new Int32Array(columns * rows).map(
      (_, k) => (row + Math.floor(k / columns)) * width + column + (k % columns),
    );
    return this.gather(variable, statistic, time, cells, stride);
  }
}
