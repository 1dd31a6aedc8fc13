import { wrapPositive } from "../../../core/circular/angles.ts";
import type { Example } from "../../../core/plugin/example.ts";

const STATES = ["20", "31", "40"];
const STATIONS = 15;
const HOURS = ["00", "06", "12"];
const NOISE = 0.12;

export const example: Example = {
  title: "A low crossing the Great Plains",
  about:
    "Simulated wind directions at 15 stations, as a low passes to the east. Outlines are from the US Census Bureau.",
  build(atlas, rng) {
    const { ids, sites } = atlas.counties(STATES);
    const outlines = atlas.states(STATES);
    const counties = Array.from({ length: STATIONS }, (_, k) =>
      Math.floor(((k + 0.5) * ids.length) / STATIONS),
    );
    const rows = HOURS.flatMap((hour, step) =>
      counties.map((county) => {
        const [lon, lat] = [sites.x[county], sites.y[county]];
        // A counterclockwise swirl round the low, carried on a westerly.
        const [x, y] = [0.78 * (lon + 102 - 1.5 * step), lat - 39.5];
        const swirl = 1.1 * Math.exp(-(x * x + y * y) / 30);
        const east = 0.6 - swirl * y + NOISE * rng.normal();
        const north = swirl * x + NOISE * rng.normal();
        const from = (180 / Math.PI) * wrapPositive(Math.atan2(-east, -north));
        const time = `2020-04-12T${hour}:00`;
        return { station: ids[county], lon, lat, time, direction: Math.round(from) % 360 };
      }),
    );
    return {
      layers: [
        { name: "states", rows: outlines.names.map((name) => ({ name })), shapes: outlines.shapes },
        { name: "simulated winds", rows },
      ],
      data: {
        layer: "simulated winds",
        unit: "station",
        time: "time",
        response: ["direction"],
        angles: { unit: "degrees", heading: "from" },
      },
    };
  },
};
