import type { Rng } from "../random/rng.ts";
import type { MultiPolygon, Sites } from "../spatial/sites.ts";

export type Row = Record<string, string | number | null>;

/** Real geography from the npm data packages. */
export interface Atlas {
  /** The counties of some US states, by two-digit FIPS code, in longitude and latitude. */
  counties(states: string[]): {
    ids: string[];
    names: string[];
    shapes: MultiPolygon[];
    sites: Sites;
  };
  /** The outlines of those states. */
  states(states: string[]): { names: string[]; shapes: MultiPolygon[] };
}

/** Coordinates are longitude and latitude. A table with `lon` and `lat` fields becomes points. */
export type ExampleLayer = { name: string } & (
  | { rows: Row[]; shapes?: MultiPolygon[] }
  | {
      /** Cells run east along a row, and rows run south. */
      grid: { west: number; north: number; cellSize: number; columns: number; rows: number };
      /** Empty for a raster that does not change. */
      times: string[];
      /** times × rows × columns. */
      values: Float64Array;
    }
);

export interface Example {
  title: string;
  /** Where the data come from. Simulated values must be called simulated, here and in layer names. */
  about: string;
  /** The layers, and the `data` and `options` of a spec that fits them. */
  build(
    atlas: Atlas,
    rng: Rng,
  ): { layers: ExampleLayer[]; data: Record<string, unknown>; options?: Record<string, unknown> };
}
