// Downscaling: a coarse "forecast model" raster whose scale is wrong, by more in some places than others.
import { cholesky } from "../../../core/linalg/cholesky.ts";
import type { Example, Row } from "../../../core/plugin/example.ts";
import { drawFromCovariance } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { correlate } from "../../../core/spatial/correlation.ts";
import { boundingBox, contains } from "../../../core/spatial/polygon.ts";
import { type MultiPolygon, type Sites, distancesKm } from "../../../core/spatial/sites.ts";

/** Iowa, Kansas, Missouri and Nebraska. */
const STATES = ["19", "20", "29", "31"];
const STATIONS = 45;
const DAYS = 20;
const CELL_DEGREES = 1;
const RANGE_KM = 600;
const GAP_SHARE = 0.05;
const RASTER = "simulated_coarse_tmax";

export const example: Example = {
  title: "Downscaling a coarse temperature raster (simulated)",
  about:
    "Simulated daily maximum temperatures at 45 simulated stations, and a simulated 1° raster that stands for a weather model. The state outlines are the US Census Bureau's, from us-atlas. Predict on a fine grid clipped to the states to downscale the raster.",
  build(atlas, rng) {
    const states = atlas.states(STATES);
    const box = boundingBox(states.shapes.flat(2));
    const [west, north] = [Math.floor(box[0]), Math.ceil(box[3])];
    const columns = Math.ceil((box[2] - west) / CELL_DEGREES);
    const rows = Math.ceil((north - box[1]) / CELL_DEGREES);
    const times = Array.from({ length: DAYS }, (_, t) => `2024-07-${`${t + 1}`.padStart(2, "0")}`);

    // A gradient from north to south, and warm spells that travel east.
    const values = Float64Array.from({ length: DAYS * rows * columns }, (_, at) => {
      const [column, row] = [at % columns, Math.floor(at / columns) % rows];
      const day = Math.floor(at / (rows * columns));
      return 27 + 0.7 * row + 4 * Math.sin(0.3 * column - 0.8 * day + 0.2 * row) + rng.normal() / 2;
    });

    const sites = scatter(states.shapes, rng);
    const correlation = correlate({ family: "exponential" }, distancesKm(sites), 3 / RANGE_KM);
    const factor = cholesky(correlation, STATIONS);
    const field = (): Float64Array => drawFromCovariance(factor, STATIONS, rng);
    const [level, slope] = [field(), field()];
    const records: Row[] = [];
    let drift = 0;
    for (const [day, date] of times.entries()) {
      drift += 0.4 * rng.normal();
      const weather = field();
      for (let i = 0; i < STATIONS; i++) {
        const [lon, lat] = [sites.x[i], sites.y[i]];
        const column = Math.floor((lon - west) / CELL_DEGREES);
        const row = Math.floor((north - lat) / CELL_DEGREES);
        const anomaly = values[(day * rows + row) * columns + column] - 30;
        const truth = 31 + drift + level[i] + (0.85 + 0.25 * slope[i]) * anomaly + weather[i];
        const tmax = Math.round(10 * (truth + 0.4 * rng.normal())) / 10;
        const station = `S${`${i + 1}`.padStart(2, "0")}`;
        records.push({ station, lon, lat, date, tmax: rng.uniform() < GAP_SHARE ? null : tmax });
      }
    }
    return {
      layers: [
        { name: "simulated_stations", rows: records },
        {
          name: RASTER,
          grid: { west, north, cellSize: CELL_DEGREES, columns, rows },
          times,
          values,
        },
        { name: "states", rows: states.names.map((name) => ({ name })), shapes: states.shapes },
      ],
      data: {
        layer: "simulated_stations",
        unit: "station",
        time: "date",
        response: ["tmax"],
        covariates: [RASTER],
      },
      options: { varyInSpace: ["intercept", RASTER] },
    };
  },
};

function scatter(shapes: MultiPolygon[], rng: Rng): Sites {
  const [west, south, east, north] = boundingBox(shapes.flat(2));
  const between = (low: number, high: number): number =>
    Number((low + (high - low) * rng.uniform()).toFixed(4));
  const x = new Float64Array(STATIONS);
  const y = new Float64Array(STATIONS);
  for (let i = 0; i < STATIONS;) {
    x[i] = between(west, east);
    y[i] = between(south, north);
    if (shapes.some((shape) => contains(shape, x[i], y[i]))) i++;
  }
  return { surface: "sphere", x, y };
}
