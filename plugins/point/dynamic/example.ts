import { cholesky } from "../../../core/linalg/cholesky.ts";
import { addScaled } from "../../../core/linalg/vector.ts";
import type { Example, Row } from "../../../core/plugin/example.ts";
import { drawFromCovariance } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { correlate } from "../../../core/spatial/correlation.ts";
import { contains } from "../../../core/spatial/polygon.ts";
import { distancesKm, type MultiPolygon, type Sites } from "../../../core/spatial/sites.ts";

/** Arizona, Colorado, New Mexico and Utah. */
const STATES = ["04", "08", "35", "49"];
const GRID = { west: -115, north: 42.25, cellSize: 0.05, columns: 262, rows: 222 };
const STATIONS = 160;
const MONTHS = 12;
const GAP_CHANCE = 0.1;
const DECAY_PER_KM = 3 / 900;
const COOLING_PER_METRE = 0.006;
const NOISE_SD = 0.3;

export const example: Example = {
  title: "Monthly temperature in the Four Corners states (simulated)",
  about:
    "The stations, their temperatures and the elevation are all simulated. The state outlines are the US Census Bureau's, from us-atlas.",
  build(atlas, rng) {
    const states = atlas.states(STATES);
    const elevation = simulateTerrain(rng);
    const cells = chooseCells(states.shapes, rng);
    const sites: Sites = {
      surface: "sphere",
      x: Float64Array.from(cells, longitude),
      y: Float64Array.from(cells, latitude),
    };
    const correlations = correlate({ family: "exponential" }, distancesKm(sites), DECAY_PER_KM);
    const factor = cholesky(correlations, STATIONS);
    const effects = new Float64Array(STATIONS);
    const rows: Row[] = [];
    for (let month = 0; month < MONTHS; month++) {
      addScaled(effects, month === 0 ? 2 : 0.7, drawFromCovariance(factor, STATIONS, rng));
      const seaLevel = 22 - 11 * Math.cos((2 * Math.PI * month) / 12);
      for (const [i, cell] of cells.entries()) {
        const reading =
          seaLevel - COOLING_PER_METRE * elevation[cell] + effects[i] + NOISE_SD * rng.normal();
        rows.push({
          station: `S${String(i + 1).padStart(3, "0")}`,
          lon: sites.x[i],
          lat: sites.y[i],
          month: `2020-${String(month + 1).padStart(2, "0")}`,
          temperature: rng.uniform() < GAP_CHANCE ? null : Number(reading.toFixed(1)),
        });
      }
    }
    return {
      layers: [
        { name: "simulated_elevation", grid: GRID, times: [], values: elevation },
        { name: "states", rows: states.names.map((name) => ({ name })), shapes: states.shapes },
        { name: "simulated_stations", rows },
      ],
      data: {
        layer: "simulated_stations",
        unit: "station",
        time: "month",
        response: ["temperature"],
        covariates: ["simulated_elevation"],
      },
    };
  },
};

function longitude(cell: number): number {
  return Number((GRID.west + ((cell % GRID.columns) + 0.5) * GRID.cellSize).toFixed(3));
}

function latitude(cell: number): number {
  return Number((GRID.north - (Math.floor(cell / GRID.columns) + 0.5) * GRID.cellSize).toFixed(3));
}

function chooseCells(shapes: MultiPolygon[], rng: Rng): number[] {
  const cells = new Set<number>();
  while (cells.size < STATIONS) {
    const cell = rng.integer(GRID.columns * GRID.rows);
    if (shapes.some((shape) => contains(shape, longitude(cell), latitude(cell)))) cells.add(cell);
  }
  return [...cells];
}

/** Metres: a sum of waves in random directions, the shorter ones lower. */
function simulateTerrain(rng: Rng): Float64Array {
  const heights = new Float64Array(GRID.columns * GRID.rows).fill(1800);
  for (let wave = 0; wave < 40; wave++) {
    const radiansPerCell = 0.03 * 1.08 ** wave;
    const direction = 2 * Math.PI * rng.uniform();
    const phase = 2 * Math.PI * rng.uniform();
    const east = radiansPerCell * Math.cos(direction);
    const south = radiansPerCell * Math.sin(direction);
    const height = 210 * 0.94 ** wave;
    for (let cell = 0; cell < heights.length; cell++) {
      const angle = phase + east * (cell % GRID.columns) + south * Math.floor(cell / GRID.columns);
      heights[cell] += height * Math.sin(angle);
    }
  }
  return heights.map(Math.round);
}
