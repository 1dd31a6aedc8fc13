import { expect, test } from "vitest";
import { baselines } from "../../../main/results/baselines.ts";

test("the nearest neighbour may be across the antimeridian", () => {
  const x = Float64Array.of(179.9, -179.9, 170, 171, 172, 173, 174, 175, 176, 177, 178);
  const { nearest } = baselines({
    response: x.map((_, unit) => unit || NaN),
    units: Array.from(x, String),
    times: { values: Float64Array.of(0) },
    sites: { surface: "sphere", x, y: x.map(() => -17) },
  });
  expect(nearest(0)).toBe(1);
});
