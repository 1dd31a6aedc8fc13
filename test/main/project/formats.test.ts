// A project saved by any released version opens whole: its results read, predict and extend.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { MIGRATIONS } from "../../../main/project/schema.ts";
import { testProject } from "../../support/project.ts";

test.each(MIGRATIONS.map((_, k) => k + 1))("a project of format %i", async (format) => {
  await using project = testProject();
  const { service } = project;
  project.write("project.gpkg", gunzipSync(readFileSync(`test/fixtures/format-${format}.gpkg.gz`)));
  expect((await service.layers()).map(({ kind }) => kind)).toEqual([
    "polygons",
    "points",
    "raster",
    "raster",
  ]);
  expect((await service.sample({ raster: "height", at: [0.5, 3.5] })).values).toEqual([1]);
  const runs = await service.runs();
  expect(runs.length).toBeGreaterThanOrEqual(8);
  for (const { name, sampler } of runs) {
    const saved = await service.summary({ name });
    expect((await service.outputs({ name })).outputs.length, name).toBeGreaterThan(0);
    if (!sampler) continue;
    // A prediction at the run's own places, made today, is the estimate that was stored.
    await service.predict({ run: name, name: `${name} again` });
    const [stored, again] = [
      await project.exportRows(name),
      await project.exportRows(`${name} again`),
    ];
    stored.forEach((row, k) =>
      expect(Math.abs(again[k].mean - row.mean), name).toBeLessThanOrEqual(row.sd + 1e-6),
    );
    const longer = await service.resume({ name, draws: sampler.draws + 5 });
    expect(longer.parameters.map((each) => each.name)).toEqual(
      saved.parameters.map((each) => each.name),
    );
  }
});
