import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Rng } from "../../../core/random/rng.ts";
import { mean } from "../../../core/stats/summary.ts";
import { WGS84 } from "../../../main/crs/crs.ts";
import { Project } from "../../../main/project/project.ts";
import { addRaster } from "../../../main/project/rasters.ts";
import { testProject } from "../../support/project.ts";
import { shapefile, zipped } from "../../support/shapefile.ts";

// The response is almost exactly twice a raster that changes by cell and by month.
const project = testProject();
const { service } = project;
const months = ["2020-01", "2020-02", "2020-03", "2020-04", "2020-05"];
const heat = (lon, lat, time) => 10 + Math.floor(lon) + 3 * Math.sin(Math.floor(lat) * (time + 1));
const rng = new Rng(1);
const stations = Array.from({ length: 30 }, (_, k) => ({
  id: `s${k}`,
  lon: 6 * rng.uniform(),
  lat: 6 * rng.uniform(),
}));
const rows = stations.flatMap((station, k) =>
  months.slice(0, 4).map((month, time) => ({
    ...station,
    month,
    v: 2 * heat(station.lon, station.lat, time) + 0.1 * rng.normal(),
    hide: Number(k < 3),
  })),
);
const data = {
  layer: "records",
  unit: "id",
  time: "month",
  response: ["v"],
  covariates: ["heat"],
  holdout: "hide",
};
let summary;

beforeAll(async () => {
  await project.importRows("records", rows);
  await project.importFile(
    project.write(
      "triangle.zip",
      zipped(shapefile("t", [{ id: 1 }], [[[0, 0, 0, 3.9, 3.9, 0, 0, 0]]])),
    ),
  );
  {
    using open = Project.open(project.path);
    const blocks = months.map((_, time) => ({
      variable: 0,
      time,
      first: 0,
      values: Float64Array.from({ length: 36 }, (_, cell) =>
        heat(cell % 6, 5 - Math.floor(cell / 6), time),
      ),
    }));
    const grid = { west: 0, north: 6, cellWidth: 1, cellHeight: 1, columns: 6, rows: 6 };
    await addRaster(open, "heat", {
      grid,
      crs: WGS84,
      variables: ["heat"],
      times: months.map((month) => `${month}-01`),
      bytes: 8,
      notes: [],
      blocks: () => blocks,
    });
  }
  summary = await project.fit(
    {
      model: "point.varying",
      data,
      sampler: { warmup: 200, draws: 150 },
      compare: { correlation: ["spherical"] },
    },
    "fit",
  );
});
afterAll(() => project.close());

test("scores are those of the exported table, beside baselines and the compared run", async () => {
  const hidden = (await project.exportRows("fit")).filter((row) =>
    ["s0", "s1", "s2"].includes(row.unit),
  );
  expect(summary.scores.count).toBe(12);
  expect(summary.scores.rmse).toBeCloseTo(
    Math.sqrt(mean(hidden.map((row) => (row.mean - row.observed) ** 2))),
    10,
  );
  expect(summary.scores.coverage).toBe(
    mean(
      hidden.map((row) => Number(row.pred_lower <= row.observed && row.observed <= row.pred_upper)),
    ),
  );
  const fitted = rows.filter((row) => !row.hide);
  const distance = (a, b) =>
    Math.hypot((a.lon - b.lon) * Math.cos(((a.lat + b.lat) * Math.PI) / 360), a.lat - b.lat);
  const nearest = (row) =>
    fitted
      .filter(({ month }) => month === row.month)
      .reduce((best, other) => (distance(row, other) < distance(row, best) ? other : best));
  expect(summary.scores.baselines.nearest.mae).toBeCloseTo(
    mean(rows.filter((row) => row.hide).map((row) => Math.abs(nearest(row).v - row.v))),
    10,
  );
  expect(summary.comparison).toMatchObject([
    { run: "fit (correlation spherical)", value: "spherical", scores: { count: 12 } },
  ]);
});

test("a clipped grid reads the raster at each cell and date, and exports as named bands", async () => {
  const layer = await service.predict({
    run: "fit",
    name: "surface",
    at: "triangle",
    cell: 0.5,
    exceeds: 22,
  });
  expect(layer).toMatchObject({ kind: "raster", count: 64 });
  const { times, values } = await service.sample({ raster: "surface", at: [1.2, 2.2] });
  expect(times).toEqual(months.slice(0, 4));
  values.forEach((value, time) =>
    expect(Math.abs(value - 2 * heat(1.2, 2.2, time))).toBeLessThan(0.6),
  );
  const chances = await service.sample({
    raster: "surface",
    at: [1.2, 2.2],
    variable: "exceedance",
  });
  expect(chances.values.map(Math.round)).toEqual(values.map((value) => Number(value > 22)));
  expect(
    (await project.exportRows("surface")).filter((row) => !Number.isNaN(row.mean)),
  ).toHaveLength(4 * 28);

  const { file } = await service.exportTo({
    name: "surface",
    file: join(project.folder, "copy.tif"),
  });
  expect((await project.importFile(file)).fields.map(({ name }) => name).join()).toBe(
    "mean,sd,lower,upper,pred_lower,pred_upper,exceedance",
  );
  expect(await service.sample({ raster: "copy", at: [1.2, 2.2] })).toEqual({ times, values });
});

test("points take their covariates from their own fields, and forecasts from the raster", async () => {
  await project.importRows("sites", [
    { id: "new", lon: 2.5, lat: 2.5, month: "2020-02", heat: 15 },
  ]);
  await service.predict({ run: "fit", name: "there", at: "sites" });
  expect(await project.exportRows("there")).toMatchObject([
    { unit: "new", time: "2020-02", mean: expect.closeTo(30, 0), lon: 2.5 },
  ]);
  const { notes } = await service.predict({ run: "fit", name: "ahead", ahead: 2 });
  const ahead = await project.exportRows("ahead");
  expect(ahead[0]).toMatchObject({
    unit: "s0",
    time: "2020-05",
    mean: expect.closeTo(2 * heat(stations[0].lon, stations[0].lat, 4), 0),
  });
  expect(ahead.at(-1)).toMatchObject({ time: "2020-06", mean: NaN });
  expect(notes.join()).toMatch(/No estimate for 30 values/);
});

test("a raster is data too, and its run is a GeoTIFF", async () => {
  await project.fit(
    { model: "areal.mstm", data: { layer: "heat" }, sampler: { warmup: 20, draws: 20 } },
    "cells",
  );
  const { file } = await service.exportTo({
    name: "cells",
    file: join(project.folder, "smooth.tif"),
  });
  expect(await project.importFile(file)).toMatchObject({ count: 36, crs: "EPSG:4326" });
  await expect(service.predict({ run: "cells", name: "x", cell: 1 })).rejects.toThrow(
    /only for the areas/,
  );
});

test.each([
  [{ times: ["2020-09"] }, /covariate "heat" is not known/],
  [{ times: ["2019-01"] }, /not one of the run's times/],
  [{ cell: 1e-5 }, /over the limit/],
  [{ cell: "wide" }, /must be a number/],
  [{ covariates: { heat: undefined } }, /NAME=RASTER/],
  [{ name: "FIT" }, /already has a layer or a run/],
])("%j is refused", async (request, message) => {
  await expect(service.predict({ run: "fit", name: "refused", ...request })).rejects.toThrow(
    message,
  );
});

test("resuming a run finishes its comparison", async () => {
  await service.remove({ name: "fit (correlation spherical)" });
  const { comparison } = await service.resume({ name: "fit" });
  expect(comparison[0].scores).toEqual(summary.comparison[0].scores);
});

test("a variable is not silently ignored in an export that has none", async () => {
  await expect(project.exportRows("records", { variable: "v" })).rejects.toThrow(/exported whole/);
});
