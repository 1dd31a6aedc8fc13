import { TURN } from "../../../core/circular/angles.ts";
import { drawVonMises } from "../../../core/circular/von-mises.ts";
import type { Example } from "../../../core/plugin/example.ts";

export const example: Example = {
  title: "Do call-outs peak at some hour?",
  about:
    "Simulated times of day in the counties of Utah, with an evening peak only in the north. Boundaries are from the US Census Bureau.",
  build(atlas, rng) {
    const { names, shapes, sites } = atlas.counties(["49"]);
    const rows = names.flatMap((_, county) =>
      Array.from({ length: 30 + rng.integer(30) }, () => {
        const kappa = Math.max(0, 0.6 * (sites.y[county] - 39.5));
        const hour = Number(((24 * drawVonMises((19 / 24) * TURN, kappa, rng)) / TURN).toFixed(4));
        return {
          lon: sites.x[county] + 0.04 * (rng.uniform() - 0.5),
          lat: sites.y[county] + 0.04 * (rng.uniform() - 0.5),
          hour,
        };
      }),
    );
    return {
      layers: [
        { name: "counties", rows: names.map((name) => ({ name })), shapes },
        { name: "simulated call-outs", rows },
      ],
      data: { layer: "simulated call-outs", response: ["hour"], angles: { unit: "hours" } },
      options: { zones: "counties" },
    };
  },
};
