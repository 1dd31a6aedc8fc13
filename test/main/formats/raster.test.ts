import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Project } from "../../../main/project/project.ts";
import { addRaster } from "../../../main/project/rasters.ts";
import { parseCrs } from "../../../main/crs/crs.ts";
import { testProject } from "../../support/project.ts";

const project = testProject();
const { service } = project;
const times = ["2020-01", "2020-02"];
beforeAll(async () => {
  using open = Project.create(project.path);
  const grid = {
    west: 499000,
    north: 2000,
    cellWidth: 1000,
    cellHeight: 1000,
    columns: 3,
    rows: 2,
  };
  const blocks = times.map((_, time) => ({
    variable: 0,
    time,
    first: 0,
    values: Float64Array.of(1, 2, 3, 4, 0.1 + time, NaN),
  }));
  await addRaster(open, "rain", {
    grid,
    crs: await parseCrs("EPSG:32633"),
    variables: ["rain"],
    times,
    bytes: 8,
    notes: [],
    blocks: () => blocks,
  });
});
afterAll(() => project.close());

test("a dated stack survives a GeoTIFF, with its system, times and no-data", async () => {
  const { file } = await service.exportTo({ name: "rain", file: join(project.folder, "copy.tif") });
  expect(await project.importFile(file)).toMatchObject({
    kind: "raster",
    count: 6,
    crs: "EPSG:32633",
  });
  expect(await service.sample({ raster: "copy", at: [15.004, 0.004] })).toEqual({
    times,
    values: [0.1, 1.1],
  });
  expect((await service.sample({ raster: "copy", at: [15.013, 0.004] })).values).toEqual([
    null,
    null,
  ]);
  expect((await service.sample({ raster: "copy", at: [16, 0] })).values).toEqual([null, null]);
  await expect(
    project.importFile(project.write("cut.tif", readFileSync(file).subarray(0, -12))),
  ).rejects.toThrow(/cannot be read as a raster/);
  expect((await service.layers()).map(({ name }) => name)).toEqual(["rain", "copy"]);
});

test("a grid with no system is asked about", async () => {
  const file = project.write(
    "bare.asc",
    "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -9\n2.3 -9\n",
  );
  await expect(project.importFile(file)).rejects.toThrow(/--crs/);
  await project.importFile(file, { crs: "local" });
  expect((await service.sample({ raster: "bare", at: [5, 5] })).values).toEqual([2.3]);
});

test("a grid in metres is not taken for degrees", async () => {
  await using scratch = testProject();
  const header = "ncols 1\nnrows 1\nxllcorner 500000\nyllcorner 5500000\ncellsize 100\n";
  await expect(
    scratch.importFile(scratch.write("metres.asc", `${header}1\n`), { crs: "EPSG:4326" }),
  ).rejects.toThrow(/said to be in degrees/);
});
