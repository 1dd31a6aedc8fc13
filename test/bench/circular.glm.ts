import { drawVonMises } from "../../core/circular/von-mises.ts";
import { Rng } from "../../core/random/rng.ts";
import { measure, report, reportFit } from "../support/bench.ts";
import { testProject } from "../support/project.ts";
import { sharedPath } from "../support/shared.ts";

await using project = testProject();
const model = "circular.glm";

// circglmbayes is timed on 50,000 draws. These costs cover the whole run: jobs, storage and findings.
for (const [layer, field, parameter] of [
  ["periwinkles", "distance", "beta[distance]"],
  ["pigeons-treatments", "treatment", "delta[treatment=on]"],
]) {
  await project.importFile(sharedPath(`circular-classics/${layer}.csv`), { name: layer });
  const data = { layer, response: ["bearing_deg"], covariates: [field] };
  await reportFit(`${layer}, no options`, project, { model, data });
  const { result, ...cost } = await measure(() =>
    project.fit({ model, data, sampler: { draws: 25_000 } }),
  );
  const { essBulk } = result.parameters.find(({ name }) => name === parameter);
  report(`${layer}, 50,000 draws, ${parameter}`, {
    ...cost,
    ess: essBulk,
    essPerCpuSecond: essBulk / cost.cpuSeconds,
  });
}

const rng = new Rng(1);
const rows = Array.from({ length: 100_000 }, (_, row) => {
  const [a, b, c] = rng.normals(new Float64Array(3));
  const direction = 0.2 * (row % 5) + 2 * Math.atan(0.4 * a - 0.2 * b);
  return { a, b, c, site: `s${row % 5}`, angle: drawVonMises(direction, 4, rng) };
});
await project.importRows("large", rows);
await reportFit("100,000 rows, 3 covariates, 5 groups", project, {
  model,
  data: {
    layer: "large",
    response: ["angle"],
    covariates: ["a", "b", "c", "site"],
    angles: { unit: "radians" },
  },
});
