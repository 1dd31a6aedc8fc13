import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Project } from "../../../main/project/project.ts";
import { addRaster } from "../../../main/project/rasters.ts";
import { parseCrs } from "../../../main/crs/crs.ts";
import { cfTimeLabels } from "../../../main/formats/rasters/cf-time.ts";
import { inBlocks } from "../../../main/formats/rasters/grid.ts";
import { timesInNames } from "../../../main/formats/rasters/stack.ts";
import { testProject } from "../../support/project.ts";
import { zipped } from "../../support/shapefile.ts";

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
  ).rejects.toThrow(/complete copy/);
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

const fixture = (name) => `test/fixtures/formats/${name}`;
const ascii = (values, corner = "xllcorner 0\nyllcorner 0") =>
  `ncols 2\nnrows 1\n${corner}\ncellsize 1\n${values}\n`;

// Values are 1000 × time + 100 × level + 10 × row from the south + column, at longitudes 358, 359, 0, 1.
test.each(["classic.nc", "cdf5.nc", "hdf5.nc"])(
  "%s: packing, levels, a calendar, and either order of axes",
  async (name) => {
    await expect(project.importFile(fixture(name))).rejects.toThrow(
      /2 variables: heat, turned.*--variable/,
    );
    const { fields } = await project.importFile(fixture(name), { name, variable: "heat" });
    expect(fields.map((field) => field.name)).toEqual(["heat_850", "heat_500"]);
    expect(await service.sample({ raster: name, at: [0.9, 12.2], variable: "heat_500" })).toEqual({
      times: ["2000-02-28", "2000-03-01"],
      values: [123, 1123],
    });
    expect((await service.sample({ raster: name, at: [-2, 10] })).values).toEqual([null, null]);
    await project.importFile(fixture(name), { name: `turned ${name}`, variable: "turned" });
    expect((await service.sample({ raster: `turned ${name}`, at: [-1, 12] })).values).toEqual([
      21, 1021,
    ]);
  },
);

// The expected dates are those of the cftime package.
test.each([
  ["hours since 1-1-1 00:00:0.0", "standard", [17067072], ["1948-01-01"]],
  ["days since 2000-01-01", "360_day", [59, 360.25], ["2000-02-30T00:00", "2001-01-01T06:00"]],
  ["days since 1900-02-28", "julian", [1], ["1900-02-29"]],
  ["days since 2001-02-28", "all_leap", [1], ["2001-02-29"]],
  ["seconds since 1992-10-8 15:15:42 -6:00", "gregorian", [0], ["1992-10-08T21:15:42"]],
  ["days since 1850-01-01", "noleap", [15.5, 45, 74.5], ["1850-01", "1850-02", "1850-03"]],
  ["months since 1960-01-01", "360_day", [0.5, 13.5], ["1960-01", "1961-02"]],
])("%s on the %s calendar", (units, calendar, values, labels) => {
  expect(cfTimeLabels("f", Float64Array.from(values), units, calendar, [])).toEqual(labels);
});

test("GRIB keeps its units and valid times, and a compressed COG its cells", async () => {
  await project.importFile(fixture("heat.grib2"));
  expect(await service.sample({ raster: "heat", at: [-8.5, 40.5] })).toEqual({
    times: ["2024-05-01T00:00", "2024-05-01T06:00"],
    values: [284, 284],
  });
  await project.importFile(fixture("cloud.tif"));
  expect((await service.sample({ raster: "cloud", at: [-7.5, 41.5] })).values).toEqual([282]);
});

test("dated files make one stack, loose or zipped, if their grids agree", async () => {
  const files = { "snow_2020_10.asc": ascii("3 4"), "snow_2020_09.asc": ascii("1 2") };
  const paths = Object.entries(files).map(([name, text]) => project.write(name, text));
  const archive = project.write(
    "snow.zip",
    zipped(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])),
    ),
  );
  for (const [name, file] of Object.entries({ loose: paths, zipped: archive })) {
    expect((await project.importFile(file, { name, crs: "local" })).fields).toMatchObject([
      { name: "snow" },
    ]);
    expect(await service.sample({ raster: name, at: [1.5, 0.5] })).toEqual({
      times: ["2020-09", "2020-10"],
      values: [2, 4],
    });
  }
  const shifted = project.write("snow_2020_11.asc", ascii("5 6", "xllcorner 1\nyllcorner 0"));
  await expect(project.importFile([...paths, shifted], { crs: "local" })).rejects.toThrow(
    /"snow_2020_11.asc" has a different grid/,
  );
  expect(
    timesInNames(["M.A2020032.h1.2020099123456.tif", "M.A2020033.h1.2020100123456.tif"]).times,
  ).toEqual(["2020-02-01", "2020-02-02"]);
  expect(timesInNames(["rain_2020.tif", "heat_2021.tif"])).toBeUndefined();
});

test("a large raster is drawn from an overview, and in full when the view is small", async () => {
  const grid = { west: 0, north: 15, cellWidth: 0.01, cellHeight: 0.01, columns: 2501, rows: 1500 };
  {
    using open = Project.open(project.path);
    const blocks = () =>
      inBlocks(
        0,
        0,
        0,
        new Float64Array(2501 * 1500).map((_, cell) => cell),
      );
    await addRaster(open, "large", {
      grid,
      crs: await parseCrs("4326"),
      variables: ["cell"],
      times: [""],
      bytes: 4,
      notes: [],
      blocks,
    });
  }
  for (const [view, stride] of [
    [undefined, 4],
    [[5, 5, 20, 9], 2],
    [[24, 0.5, 30, 3], 1],
  ]) {
    const { cells, overview } = await service.drawing({ name: "large", view });
    const values = await service.values({
      name: "large",
      variable: 0,
      statistic: "value",
      time: 0,
      window: overview.window,
    });
    const sampled = (cell) =>
      stride * (2501 * Math.floor(cell / 2501 / stride) + Math.floor((cell % 2501) / stride));
    expect(overview.window.stride).toBe(stride);
    expect(
      cells.every((cell, pixel) => cell >= 0 && values[overview.places[pixel]] === sampled(cell)),
    ).toBe(true);
  }
});

test("a header that claims too many cells is refused before any is read", async () => {
  const file = project.write(
    "vast.asc",
    "ncols 100000\nnrows 100000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n",
  );
  await expect(project.importFile(file, { crs: "local" })).rejects.toThrow(
    /10,000,000,000 cells in a band, over the limit/,
  );
});

// Each is 32 × 16 cells in three flat bands of 40, 120 and 200; the LERC one also has a masked cell.
test.each(["jpeg", "webp", "lerc"])("a GeoTIFF compressed by %s", async (codec) => {
  const { fields } = await project.importFile(fixture(`${codec}.tif`));
  const at = async (point, band) =>
    (await service.sample({ raster: codec, at: point, variable: fields[band].name })).values[0];
  for (const band of [0, 1, 2])
    expect(Math.abs((await at([20.5, 3.5], band)) - 40 - 80 * band)).toBeLessThanOrEqual(
      codec === "jpeg" ? 2 : 0,
    );
  if (codec === "lerc") expect(await at([0.5, 15.5], 1)).toBeNull();
});

test("a compression that cannot be read is named, with the remedy", async () => {
  await expect(project.importFile(fixture("lzma.tif"))).rejects.toThrow(/LZMA.*Deflate/);
});

test("a map of the Moon needs no place on Earth, and is sampled by its own longitude", async () => {
  const crs =
    'PROJCS["Moon",GEOGCS["Moon",DATUM["Moon",SPHEROID["Moon",1737400,0]],PRIMEM["Zero",0],UNIT["degree",0.0174532925199433]],PROJECTION["Equirectangular"],PARAMETER["standard_parallel_1",0],PARAMETER["central_meridian",0],UNIT["metre",1]]';
  await project.importFile(
    project.write("moon.asc", ascii("1 2").replace("cellsize 1", "cellsize 30000")),
    { crs },
  );
  expect((await service.drawing({ name: "moon" })).onEarth).toBe(false);
  expect((await service.sample({ raster: "moon", at: [1.1, 0.5] })).values).toEqual([2]);
});
