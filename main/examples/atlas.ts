// Reads the data packages. They are development dependencies, so this runs only in a build.
import { createRequire } from "node:module";
import type { FeatureCollection, MultiPolygon as GeoMultiPolygon, Polygon } from "geojson";
import { feature } from "topojson-client";
import type { Atlas } from "../../core/plugin/example.ts";
import type { MultiPolygon } from "../../core/spatial/sites.ts";
import { positionsOf } from "../data/table.ts";

const require = createRequire(import.meta.url);

function areas(
  kind: "counties" | "states",
  states: string[],
): { ids: string[]; names: string[]; shapes: MultiPolygon[] } {
  const topology = require("us-atlas/counties-10m.json");
  const all = feature(topology, topology.objects[kind]) as unknown as FeatureCollection<
    Polygon | GeoMultiPolygon,
    { name: string }
  >;
  const chosen = all.features
    .filter(({ id }) => states.includes(String(id).slice(0, 2)))
    .sort((a, b) => Number(a.id) - Number(b.id));
  return {
    ids: chosen.map(({ id }) => String(id)),
    names: chosen.map(({ properties }) => properties.name),
    shapes: chosen.map(({ geometry }) =>
      (geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates).map((polygon) =>
        polygon.map((ring) => Float64Array.from(ring.flat())),
      ),
    ),
  };
}

export const atlas: Atlas = {
  counties(states) {
    const counties = areas("counties", states);
    return {
      ...counties,
      sites: {
        surface: "sphere",
        ...positionsOf({ kind: "polygons", crs: null }, counties.shapes),
      },
    };
  },
  states: (states) => areas("states", states),
};
