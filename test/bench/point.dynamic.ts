import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildExample } from "../../main/examples/build.ts";
import { dynamic } from "../../plugins/point/dynamic/index.ts";
import { measure, report, reportFit } from "../support/bench.ts";
import { testProject } from "../support/project.ts";
import { importTemperatures, SPEC } from "../validation/northeastern-temperature.ts";

/** Cells of this size cover the example's four states about 250,000 times. */
const CELL = "2.09km";

{
  await using project = testProject();
  await buildExample(dynamic, project.folder);
  await project.fit(JSON.parse(readFileSync(join(project.folder, "spec.json"), "utf8")), "run");
  const request = { run: "run", name: "grid", at: "states", cell: CELL, draws: 200 };
  const { result: _, ...cost } = await measure(() => project.service.predict(request));
  const means = await project.service.values({
    name: "grid",
    variable: 0,
    statistic: "mean",
    time: 11,
  });
  const cells = means.filter(Number.isFinite).length;
  report("point.dynamic, 12 dates on a grid from 200 draws", { cells, ...cost });
}

{
  await using project = testProject();
  await importTemperatures(project, 61);
  await reportFit("point.dynamic, 356 stations × 61 months", project, SPEC);
  await reportFit("point.dynamic, the same with 25 knots", project, {
    ...SPEC,
    options: { knots: 25 },
  });
}
