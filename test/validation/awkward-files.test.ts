import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { testProject } from "../support/project.ts";
import { sharedPath } from "../support/shared.ts";

const cases = JSON.parse(readFileSync(sharedPath("awkward-files/expected.json"), "utf8"));

test.each(cases)(
  "$file: $about",
  async ({ file, flags = [], column, values, lonlat, at, times, refusal }) => {
    await using project = testProject();
    const importing = project.importFile(sharedPath(`awkward-files/${file}`), {
      name: "layer",
      crs: flags[1],
    });
    if (refusal) return await expect(importing).rejects.toThrow(new RegExp(refusal, "i"));
    await importing;
    if (at)
      return expect(await project.service.sample({ raster: "layer", at })).toEqual({
        values,
        times: times ?? [null],
      });
    const exported = await project.service.exportTo({
      name: "layer",
      file: join(project.folder, "out.geojson"),
    });
    const { features } = JSON.parse(readFileSync(exported.file, "utf8"));
    if (column) expect(features.map(({ properties }) => properties[column])).toEqual(values);
    if (!lonlat) return;
    const [lon, lat] = features[0].geometry.coordinates;
    expect(
      111_195 * Math.hypot((lon - lonlat[0]) * Math.cos((lat * Math.PI) / 180), lat - lonlat[1]),
    ).toBeLessThan(5);
  },
);
