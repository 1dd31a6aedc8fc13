// Every reference file imports, and holds what the machine's own GDAL reads in it.
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { boundingBox, signedArea } from "../../core/spatial/polygon.ts";
import { readSource } from "../../main/formats/read.ts";
import { testProject } from "../support/project.ts";
import { sharedPath } from "../support/shared.ts";

const project = testProject();
afterAll(() => project.close());
const files = (pattern) =>
  readdirSync(sharedPath(""), { recursive: true }).filter(
    (file) => pattern.test(file) && !file.startsWith("awkward"),
  );
const run = (tool, ...args) =>
  execFileSync(tool, args, { encoding: "utf8", maxBuffer: 2 ** 29, stdio: "pipe" });
const withoutSystem = /radar_dbz|triangle_outliers/;

test.each(files(/\.(csv|zip|geojson)$/))("%s", async (file) => {
  const source = sharedPath(file);
  const { fields, rows, shapes } = await project.read(source, { repair: false });
  const isTable = file.endsWith(".csv");
  // GDAL does not open a table of one column, so it gets a copy with an empty second one.
  const table = () =>
    project.write(
      "theirs.csv",
      readFileSync(source, "utf8").replace(/^[^,\n]*$/m, (line, at) =>
        at === 0 ? `${line},` : line,
      ),
    );
  const opened = isTable
    ? ["-oo", "HEADERS=YES", table()]
    : [file.endsWith(".zip") ? `/vsizip/${source}` : source];
  const { features } = JSON.parse(run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", ...opened));
  expect((await project.importFile(source, { name: file })).count).toBe(features.length);
  const agrees = (ours, theirs) =>
    ours === null
      ? /^(|NA|null|undefined)$/.test(theirs)
      : ours === theirs ||
        (typeof ours === "number" && Math.abs(ours - theirs) <= 1e-13 * Math.abs(ours));
  const differences = features.flatMap(({ properties }, row) =>
    fields.flatMap(({ name }, k) =>
      agrees(rows[row][k], properties[name]) ? [] : [[row, name, rows[row][k], properties[name]]],
    ),
  );
  expect(differences.slice(0, 3)).toEqual([]);
  if (isTable) return;

  const measures = (shape) => [
    ...boundingBox(shape.flat()),
    shape.reduce(
      (sum, rings) =>
        rings.reduce(
          (total, ring, k) => total + (k === 0 ? 1 : -1) * Math.abs(signedArea(ring)),
          sum,
        ),
      0,
    ),
  ];
  for (const [row, { geometry }] of features.entries()) {
    const theirs = measures(
      (geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates).map((rings) =>
        rings.map((ring) => ring.flat()),
      ),
    );
    expect(
      measures(shapes[row]).every(
        (value, k) => Math.abs(value - theirs[k]) <= 1e-9 * (1 + Math.abs(value)),
      ),
      `row ${row}`,
    ).toBe(true);
  }
});

test.each(files(/\.(tif|nc)$/))("%s", async (file) => {
  const source = sharedPath(file);
  const settings = { crs: withoutSystem.test(file) ? "local" : undefined };
  const { grid, times, blocks } = await readSource([source], {
    ...settings,
    scratch: project.folder,
  });
  const { size, geoTransform, bands } = JSON.parse(run("gdalinfo", "-json", source));
  expect([grid.columns, grid.rows]).toEqual(size);
  [grid.west, grid.cellWidth, 0, grid.north, 0, -grid.cellHeight].forEach((value, k) =>
    expect(value).toBeCloseTo(geoTransform[k], 8),
  );
  run(
    "gdal_translate",
    "-q",
    "-of",
    "ENVI",
    "-ot",
    "Float64",
    "-co",
    "INTERLEAVE=BSQ",
    source,
    join(project.folder, "theirs.raw"),
  );
  const theirs = new Float64Array(
    new Uint8Array(readFileSync(join(project.folder, "theirs.raw"))).buffer,
  );
  let compared = 0;
  for await (const { variable, time, first, values } of blocks()) {
    const band = variable * times.length + time;
    const { noDataValue, scale = 1, offset = 0 } = bands[band];
    const expected = theirs
      .subarray(band * size[0] * size[1] + first)
      .slice(0, values.length)
      .map((value) => (value === Number(noDataValue) ? NaN : value * scale + offset));
    expect(values.every((value, k) => Object.is(value, expected[k]))).toBe(true);
    compared += values.length;
  }
  expect(compared).toBe(theirs.length);
  expect((await project.importFile(source, { name: file, ...settings })).count).toBe(
    size[0] * size[1],
  );
});

test("the wide homicide table, reshaped, is the long one", async () => {
  const wide = await project.read(sharedPath("us-counties-ncovr/ncovr.zip"), {
    wide: ["HC", "PO"],
  });
  const long = await project.read(sharedPath("us-counties-ncovr/ncovr_long.csv"));
  const pick = ({ fields, rows }, names) =>
    rows
      .map((row) =>
        names.map((name) => row[fields.findIndex((field) => field.name === name)]).join(),
      )
      .sort();
  expect(pick(wide, ["FIPS", "year", "HC", "PO"])).toEqual(
    pick(long, ["fips", "year", "homicides", "population"]),
  );
});
