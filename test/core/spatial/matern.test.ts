import { expect, test } from "vitest";
import { besselK, effectiveRangeFactor } from "../../../core/spatial/correlation.ts";
import { maternOfLogs, maternReach } from "../../../core/spatial/matern.ts";
import { logGamma } from "../../../core/stats/special.ts";

test.each([0.2, 0.5, 1.13, 2.5, 10])(
  "the Matérn table matches Bessel's function at ν = %d",
  (nu) => {
    const logs = Float64Array.from({ length: 300 }, (_, k) => 6 - 0.0731 * k);
    const exact = logs.map(
      (log) => Math.exp((1 - nu) * Math.LN2 - logGamma(nu) + nu * log) * besselK(nu, Math.exp(log)),
    );
    const errors = maternOfLogs(nu, logs).map((value, k) => Math.abs(value - exact[k]));
    expect(Math.max(...errors)).toBeLessThan(nu < 3 ? 1e-11 : 1e-8);
    expect(maternOfLogs(nu, Float64Array.of(-Infinity))[0]).toBe(1);
    expect(maternReach(nu)).toBeCloseTo(
      effectiveRangeFactor({ family: "matern", smoothness: nu }),
      6,
    );
  },
);
