import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Rng } from "../../../core/random/rng.ts";
import { WGS84 } from "../../../main/crs/crs.ts";
import { getModel } from "../../../main/data/catalogue.ts";
import { readInput } from "../../../main/data/input.ts";
import { planTargets } from "../../../main/data/targets.ts";
import { addFeatures } from "../../../main/project/layers.ts";
import { Project } from "../../../main/project/project.ts";
import { addRaster } from "../../../main/project/rasters.ts";
import { testProject } from "../../support/project.ts";

const project = testProject();
const model = getModel("point.dynamic");
const rng = new Rng(1);
const rows = Array.from({ length: 12 }, (_, k) => k).flatMap((k) =>
  [2001, 2002, 2003].map((year) => ({
    id: `s${k}`,
    lon: 0.1 + (k % 4) / 4,
    lat: 0.1 + Math.floor(k / 4) / 3,
    x: 30_000 * (k % 4),
    y: 30_000 * Math.floor(k / 4),
    year,
    height: k * k,
    rain: rng.uniform(),
    v: rng.normal(),
  })),
);
const data = { layer: "records", unit: "id", time: "year", response: ["v"] };

/** One cell over the stations. Band k holds `value` + k. */
async function raster(name, variables, times, value) {
  using open = Project.open(project.path);
  const grid = { west: 0, north: 1, cellWidth: 1, cellHeight: 1, columns: 1, rows: 1 };
  const blocks = variables.flatMap((_, variable) =>
    times.map((_, time) => ({
      variable,
      time,
      first: 0,
      values: Float64Array.of(value + variable),
    })),
  );
  await addRaster(open, name, {
    grid,
    crs: WGS84,
    variables,
    times,
    bytes: 8,
    notes: [],
    blocks: () => blocks,
  });
}

async function plan(changes, request = {}, options = {}) {
  using open = Project.open(project.path);
  const spec = { model: model.id, data: { ...data, ...changes }, options };
  const read = await readInput(open, model, spec);
  const targets = await planTargets(open, model, read.input, spec.data, request);
  const { columns } = await targets.block(0, 1);
  return { ...read, ...targets, covariate: [...(columns.covariates[0]?.values ?? [])] };
}

async function features(name, type, shapes) {
  using open = Project.open(project.path);
  await addFeatures(open, name, {
    fields: [{ name: "v", type: "real" }],
    geometry: { type, crs: WGS84 },
    notes: [],
    batches: () => [shapes.map((shape) => ({ values: [1], shape }))],
  });
}

beforeAll(async () => {
  await project.importRows("records", rows);
  await project.importRows("mercator", rows, { crs: "EPSG:3857" });
  await raster("rain", ["rain"], ["2003", "2004"], 50);
  await raster("scenario", ["wind", "rain"], ["2004"], 70);
});
afterAll(() => project.close());

test("a bare cell size is in the layer's coordinates, and metres are not taken for degrees", async () => {
  expect((await plan({ layer: "mercator" }, { cell: 10_000 })).place).toMatchObject({
    crs: { id: "EPSG:3857" },
    grid: { columns: 9, rows: 6 },
  });
  await expect(plan({}, { cell: 5000 })).rejects.toThrow(/degrees high.*give it a unit/);
});

test("a raster named for a field supplies its forecasts, and leaves the data's own values", async () => {
  const { covariate } = await plan({ covariates: ["rain"] }, { times: ["2003", "2004"] });
  expect(covariate).toEqual([rows[2].rain, 50]);
});

test("a band of the raster predicted at comes before a raster of its name", async () => {
  const { covariate } = await plan({ covariates: ["rain"] }, { at: "scenario", ahead: 1 });
  expect(covariate).toEqual([71]);
});

test("a new place's height holds at times for which it has no row", async () => {
  await project.importRows("sites", [{ id: "new", lon: 0.5, lat: 0.5, year: 2002, height: 7 }]);
  const { covariate } = await plan({ covariates: ["height"] }, { at: "sites", ahead: 2 });
  expect(covariate).toEqual([7, 7]);
});

test("taking a raster's first band, or its one date for all, is said", async () => {
  const { input } = await plan({ covariates: ["scenario"] });
  expect(input.warnings.join()).toMatch(/only the first, "wind".*for 2004 alone/);
  const asData = await plan({ layer: "scenario", response: undefined });
  expect(asData.input.warnings.join()).toMatch(/only the first, "wind"/);
});

test.each([
  ["numbers", [0, 3, 7], ["10", "13", "16", "19", "22", "25"]],
  ["days", ["2020-01-01", "2020-01-04", "2020-01-08"], ["2020-01-11", "2020-01-14"]],
  ["months", ["2020-01", "2020-04", "2020-08"], ["2020-11", "2021-02"]],
])(
  "forecasts after uneven %s are labelled truly, and can be named",
  async (layer, written, times) => {
    await project.importRows(
      layer,
      rows.map((row) => ({ ...row, year: written[row.year - 2001] })),
    );
    expect((await plan({ layer }, { times })).timeLabels).toEqual(times);
    expect((await plan({ layer }, { ahead: times.length })).timeLabels).toEqual(times);
  },
);

test("every point of a multipoint is a knot, and a line's position is said", async () => {
  const points = [0.2, 0.4, 0.6].map((x) => [Float64Array.of(x, x)]);
  await features("knots", "MULTIPOINT", [points]);
  expect([...(await plan({}, {}, { knots: "knots" })).options.knots.x]).toEqual([0.2, 0.4, 0.6]);
  await features("roads", "MULTILINESTRING", [[[Float64Array.of(0, 0, 1, 1)]]]);
  expect((await plan({}, { at: "roads" })).warnings.join()).toMatch(/line .* its first point/);
});

test.each([
  [[4, "nowhere"], /no layer "nowhere"/],
  [[4, 4], /lists a value twice/],
])("comparing %j is refused before any run is made", async (knots, message) => {
  const before = readFileSync(project.path);
  const spec = { model: model.id, data, compare: { knots } };
  await expect(project.fit(spec)).rejects.toThrow(message);
  expect(readFileSync(project.path).equals(before)).toBe(true);
});

test("a folder in place of a file, or the reverse, is a mistake in the input", async () => {
  const file = join(project.folder, "folder.csv");
  mkdirSync(file);
  const mistake = { name: "InputError" };
  await expect(project.service.exportTo({ name: "records", file })).rejects.toMatchObject(mistake);
  await expect(
    project.service.example({ model: model.id, folder: project.path }),
  ).rejects.toMatchObject(mistake);
});

test("predictions of cases keep their times", async () => {
  const cases = { layer: "records", unit: "id", time: "year", response: ["height"] };
  await project.fit(
    { model: "circular.glm", data: cases, sampler: { warmup: 20, draws: 20 } },
    "glm",
  );
  for (const [name, at] of [["own"], ["again", "mercator"]]) {
    await project.service.predict({ run: "glm", name, at });
    expect((await project.exportRows(name))[4]).toMatchObject({ unit: "s1", time: "2002" });
  }
});
