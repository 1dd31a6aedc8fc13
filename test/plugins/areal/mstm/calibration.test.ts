import { expect, test } from "vitest";
import { CALIBRATION_LIMIT } from "../../../support/calibration.ts";
import { calibrateDesign } from "./calibration.ts";

test.each(["one variable", "two variables"])("the sampler is calibrated for %s", (design) => {
  expect(calibrateDesign(design, 200).worst).toBeLessThan(CALIBRATION_LIMIT);
});
