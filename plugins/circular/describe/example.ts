import { wrap } from "../../../core/circular/angles.ts";
import { drawVonMises } from "../../../core/circular/von-mises.ts";
import type { Example } from "../../../core/plugin/example.ts";

/** Counties spread over Kansas, Nebraska and Oklahoma. */
const STATIONS = "20181 20057 20169 20177 20205 31157 31111 31119 31149 40139 40039 40121".split(
  " ",
);
const READINGS = 150;
const DEGREES = 180 / Math.PI;

export const example: Example = {
  title: "Wind roses on the Great Plains",
  about: "Simulated wind directions at twelve stations. Outlines are from the US Census Bureau.",
  build(atlas, rng) {
    const states = ["20", "31", "40"];
    const { ids, names, sites } = atlas.counties(states);
    const outlines = atlas.states(states);
    const rows = STATIONS.flatMap((station) => {
      const county = ids.indexOf(station);
      const [lon, lat] = [sites.x[county], sites.y[county]];
      // Southerlies dominate in the south, and north-westerlies in the north.
      const southerly = 0.85 - 0.07 * (lat - 34);
      return Array.from({ length: READINGS }, () => {
        const angle =
          rng.uniform() < southerly
            ? drawVonMises(3.2 - 0.05 * (lon + 98), 5, rng)
            : drawVonMises(5.4, 3, rng);
        return {
          station: names[county],
          lon,
          lat,
          direction: Math.round(DEGREES * wrap(angle) + 360) % 360,
        };
      });
    });
    return {
      layers: [
        { name: "states", rows: outlines.names.map((name) => ({ name })), shapes: outlines.shapes },
        { name: "simulated winds", rows },
      ],
      data: {
        layer: "simulated winds",
        response: ["direction"],
        group: "station",
        angles: { unit: "degrees", heading: "from" },
      },
    };
  },
};
