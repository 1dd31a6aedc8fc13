// A cube is bands × times × sites of numbers: a raster layer, or a run's estimates.
import type { AngleConvention } from "../../core/circular/convention.ts";
import { bytesOf, decode, encode } from "../../core/codec.ts";
import type { Grid } from "../../core/spatial/grid.ts";
import type { Crs } from "../crs/crs.ts";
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
}

/** Where the sites are. */
export type Place =
  | { type: "grid"; crs: Crs; grid: Grid }
  | { type: "points"; crs: Crs; names: string[]; x: Float64Array; y: Float64Array }
  /** `rows` index the layer's features, in the order of their ids. */
  | { type: "polygons"; crs: Crs; names: string[]; layer: string; rows: Int32Array }
  | { type: "nowhere"; names: string[] };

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
    const insert = project.db.prepare("INSERT INTO moraine_cubes (layout, place) VALUES (?, ?)");
    return new Cube(
      project,
      Number(
        project.write(() => insert.run(JSON.stringify(layout), encode(place))).lastInsertRowid,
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
    const stored = this.layout.bytes === 4 ? new Float32Array(values) : new Float64Array(values);
    this.project.db
      .prepare("INSERT INTO moraine_cube_blocks VALUES (?, ?, ?, ?, ?, ?)")
      .run(this.id, this.band(variable, statistic), time, first, values.length, bytesOf(stored));
  }

  read(
    variable: number,
    statistic: string,
    time: number,
    first = 0,
    count = this.layout.sites - first,
  ): Float64Array {
    const { bytes, variables } = this.layout;
    const out = new Float64Array(count).fill(NaN);
    const blocks = this.project.db
      .prepare(
        `SELECT first, data FROM moraine_cube_blocks WHERE cube = $cube AND band = $band AND time = $time AND first < $end
         AND first >= coalesce((SELECT max(first) FROM moraine_cube_blocks
           WHERE cube = $cube AND band = $band AND time = $time AND first <= $first), 0)`,
      )
      .iterate({
        cube: this.id,
        band: this.band(variable, statistic),
        time: variables[variable].constant ? 0 : time,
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

  /** The values at scattered sites, where −1 means none. */
  gather(variable: number, statistic: string, time: number, sites: Int32Array): Float64Array {
    let first = this.layout.sites;
    let last = -1;
    for (const site of sites) {
      if (site < 0) continue;
      first = Math.min(first, site);
      last = Math.max(last, site);
    }
    const span = this.read(variable, statistic, time, first, Math.max(0, last - first + 1));
    return Float64Array.from(sites, (site) => (site < 0 ? NaN : span[site - first]));
  }
}
