import { DEFAULT_CONVENTION, fromRadians, toRadians } from "../../../core/circular/convention.ts";
import { drawVonMises } from "../../../core/circular/von-mises.ts";
import type { Example } from "../../../core/plugin/example.ts";

/** Each age's bearing in calm air, in degrees. */
const BEARINGS = { adult: 350, immature: 355, juvenile: 25 };
const BIRDS = 240;

export const example: Example = {
  title: "Departure bearings of migrating birds",
  about:
    "Simulated bearings of birds leaving Kansas and Nebraska in spring, by age and crosswind. One in twelve was lost from sight, and is predicted. Outlines are from the US Census Bureau.",
  build(atlas, rng) {
    const states = ["20", "31"];
    const { sites } = atlas.counties(states);
    const { names, shapes } = atlas.states(states);
    const ages = Object.entries(BEARINGS);
    const rows = Array.from({ length: BIRDS }, (_, bird) => {
      const county = rng.integer(sites.x.length);
      const [lon, lat] = [sites.x[county], sites.y[county]].map((at) => at + rng.normal() / 25);
      const [age, calm] = ages[rng.integer(ages.length)];
      // In m/s, from the west; stronger on the high plains.
      const crosswind = Math.round(10 * (2 * rng.normal() - (lon + 99))) / 10;
      const direction = toRadians(calm, DEFAULT_CONVENTION) + 2 * Math.atan(0.07 * crosswind);
      const bearing = fromRadians(drawVonMises(direction, 8, rng), DEFAULT_CONVENTION);
      return {
        lon,
        lat,
        age,
        crosswind,
        bearing: bird % 12 === 11 ? null : Math.round(bearing) % 360,
      };
    });
    return {
      layers: [
        { name: "states", rows: names.map((name) => ({ name })), shapes },
        { name: "simulated departures", rows },
      ],
      data: {
        layer: "simulated departures",
        response: ["bearing"],
        covariates: ["crosswind"],
        group: ["age"],
      },
      options: { hypotheses: "adult < immature < juvenile & crosswind > 0" },
    };
  },
};
