import { Rng } from "../../../../core/random/rng.ts";
import { mstm } from "../../../../plugins/areal/mstm/index.ts";
import { geometry, squares } from "../../../support/areas.ts";
import { dataset } from "../../../support/model.ts";

/**
 * Smooth values on a grid, with covariates and unequal known errors. With `gaps` it lacks a fifth of
 * its cells, the first rows of areas, and the second time of the last variable.
 */
export function panel({
  columns = 5,
  rows = 4,
  times = 4,
  variables = 1,
  covariates = 1,
  errors = true,
  gaps = true,
  absentRows = 1,
} = {}) {
  const rng = new Rng(7);
  const areas = columns * rows;
  const table = (layers, value) =>
    Float64Array.from({ length: layers * times * areas }, (_, k) =>
      value(Math.floor(k / areas / times), Math.floor(k / areas) % times, k % areas),
    );
  const isGap = (l, t, i) =>
    i < absentRows * columns || (l === variables - 1 && t === 1) || rng.uniform() < 0.2;
  return dataset(mstm, {
    times,
    variables: ["a", "b", "c"].slice(0, variables),
    response: table(variables, (l, t, i) =>
      gaps && isGap(l, t, i) ? NaN : l + 0.2 * t + Math.sin((i % columns) + l) + 0.3 * rng.normal(),
    ),
    variance: errors ? table(variables, () => 0.02 + 0.2 * rng.uniform() ** 2) : undefined,
    columns: {
      covariates: Array.from({ length: covariates }, (_, k) => ({
        name: `x${k}`,
        values: table(1, (_l, t, i) => Math.cos(k + (i % columns)) + 0.1 * t + 0.5 * rng.normal()),
      })),
    },
    ...geometry(squares(columns, rows)),
  });
}
