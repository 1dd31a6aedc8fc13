import { expect, test } from "vitest";
import { CALIBRATION_LIMIT } from "../../../support/calibration.ts";
import { calibrateSystem, SYSTEMS } from "./network.ts";

test.each(Object.keys(SYSTEMS).slice(0, 4))("the sampler is calibrated: %s", (system) => {
  const { worst } = calibrateSystem(SYSTEMS[system], 150, { draws: 15, thin: 5 });
  expect(worst).toBeLessThan(CALIBRATION_LIMIT);
});
