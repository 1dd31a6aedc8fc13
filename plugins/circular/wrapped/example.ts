// A northerly that veers through the day, so that the directions lie on both sides of north.
import type { Example, Row } from "../../../core/plugin/example.ts";

/** North and South Dakota. */
const STATES = ["38", "46"];
const EVERY = 7;
const TIMES = 4;
const NOISE_DEGREES = 4;

export const example: Example = {
  title: "A northerly gale over the Dakotas (simulated)",
  about:
    "Simulated wind directions at the centres of some counties, every six hours. The counties and the state outlines are the US Census Bureau's, from us-atlas.",
  build(atlas, rng) {
    const counties = atlas.counties(STATES);
    const { names, shapes } = atlas.states(STATES);
    const rows: Row[] = [];
    for (let step = 0; step < TIMES; step++) {
      const time = `2021-01-14T${`${6 * step}`.padStart(2, "0")}:00`;
      for (let county = 0; county < counties.ids.length; county += EVERY) {
        const [lon, lat] = [counties.sites.x[county], counties.sites.y[county]];
        const wave = 22 * Math.sin(0.6 * lon - 0.5 * step) + 12 * Math.cos(0.9 * lat + 0.3 * step);
        const bearing = 352 + 5 * step + wave + NOISE_DEGREES * rng.normal();
        const direction = Math.round(bearing) % 360;
        rows.push({ station: counties.ids[county], lon, lat, time, direction });
      }
    }
    const layer = "simulated_gale";
    return {
      layers: [
        { name: layer, rows },
        { name: "states", rows: names.map((name) => ({ name })), shapes },
      ],
      data: {
        layer,
        unit: "station",
        time: "time",
        response: ["direction"],
        angles: { heading: "from" },
      },
    };
  },
};
