import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Rng } from "../../core/random/rng.ts";
import { OZONE, importSet, specOf } from "../plugins/point/varying/reference-data.ts";
import { measure, report, reportFit } from "../support/bench.ts";
import { testProject } from "../support/project.ts";

const project = testProject();
try {
  await importSet(project, OZONE);
  await reportFit("ozone, no options", project, specOf(OZONE), "ozone");
  const long = { ...specOf(OZONE), sampler: { draws: 10_000 } };
  await reportFit("ozone, 2 × 10,000 draws", project, long, "long");

  // Stations with offsets of their own, under a wave that moves. Every date has other gaps.
  const rng = new Rng(1);
  const rows = Array.from({ length: 300 }, (_, station) => {
    const [lon, lat] = [-100 + 10 * rng.uniform(), 35 + 8 * rng.uniform()];
    return Array.from({ length: 100 }, (_, day) => {
      const x = rng.normal();
      const y = Math.cos(lon + lat) + Math.sin(lon / 2 + day) + x / 2 + rng.normal() / 3;
      return { station, lon, lat, day, x, y: rng.uniform() < 0.1 ? null : y };
    });
  });
  await project.importRows("network", rows.flat());
  const data = {
    layer: "network",
    unit: "station",
    time: "day",
    response: ["y"],
    covariates: ["x"],
  };
  await reportFit(
    "300 stations × 100 dates, 10 % gaps",
    project,
    { model: "point.varying", data },
    "large",
  );

  const folder = join(project.folder, "example");
  await project.service.example({ model: "point.varying", folder });
  const inExample = { project: join(folder, "project.gpkg") };
  const spec = JSON.parse(readFileSync(join(folder, "spec.json"), "utf8"));
  await project.service.fit({ ...inExample, spec, name: "example" });
  const times = Array.from({ length: 12 }, (_, t) => `2024-07-${`${t + 1}`.padStart(2, "0")}`);
  const { result, ...cost } = await measure(() =>
    project.service.predict({
      ...inExample,
      run: "example",
      name: "fine",
      at: "states",
      cell: "1.7km",
      times,
    }),
  );
  // The four states cover about 740,000 km², so about 256,000 of the cells lie inside them.
  report("the example downscaled, 12 dates", { cellsBeforeClipping: result.count, ...cost });
} finally {
  await project.close();
}
