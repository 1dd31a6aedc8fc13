import { expect, test } from "vitest";
import { diagnose } from "../../../core/mcmc/diagnostics.ts";
import { Rng } from "../../../core/random/rng.ts";

// The expected values are those of R's posterior 1.4.0 on the same draws.
test.each([
  [0, 0, 500, [0.9988402519, 1574.4572955863, 1498.6350717799]],
  [0.9, 0, 1001, [1.01311623, 172.49142982, 380.30526669]],
  [0.5, 1, 200, [1.253006833, 10.083109429, 211.377578651]],
  [-0.6, 0, 400, [1.005006276, 3695.017495257, 851.00447019]],
])("AR(%f) chains, %f apart", (persistence, apart, length, expected) => {
  const rng = new Rng(7);
  const chains = [0, 1, 2].map((chain) => {
    let x = 0;
    return Float64Array.from(
      { length },
      () => (x = persistence * x + rng.normal()) + chain * apart,
    );
  });
  Object.values(diagnose(chains)).forEach((value, k) => expect(value).toBeCloseTo(expected[k], 6));
});

test("a constant has no diagnostics", () => {
  expect(diagnose([new Float64Array(100).fill(0.1)])).toEqual({
    rhat: NaN,
    essBulk: NaN,
    essTail: NaN,
  });
});
