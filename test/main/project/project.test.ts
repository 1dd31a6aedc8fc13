import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { decode, encode } from "../../../core/codec.ts";
import { decodeGeometry, encodeGeometry } from "../../../main/project/geometry-blob.ts";
import { Project } from "../../../main/project/project.ts";
import { MIGRATIONS, formatOf } from "../../../main/project/schema.ts";
import { testProject } from "../../support/project.ts";
import { shapefile, square, zipped } from "../../support/shapefile.ts";

const VALIDATOR = ["/usr/bin/python3", ["-m", "osgeo_utils.samples.validate_gpkg"]];
const hasGdal = spawnSync(VALIDATOR[0], ["-c", "import osgeo_utils"]).status === 0;

test.runIf(hasGdal || process.env.CI)(
  "GDAL validates and reads a project with layers, a run and a prediction",
  async () => {
    await using project = testProject();
    const cells = Array.from({ length: 16 }, (_, k) => k);
    await project.importFile(
      project.write(
        "a.zip",
        zipped(
          shapefile(
            "a",
            cells.map((k) => ({ fid: k, geom: "x" })),
            cells.map((k) => [square(k % 4, k >> 2)]),
          ),
        ),
      ),
      { name: 'odd "name"' },
    );
    await project.importRows(
      "table",
      cells.flatMap((k) => [1, 2, 3].map((t) => ({ id: k, t, v: Math.sin(k * t) }))),
    );
    await project.importRows("plane", [{ x: 1, y: 2 }], { crs: "local-km" });
    await project.importRows("utm", [{ x: 5e5, y: 2 }], { crs: "EPSG:32633" });
    await project.fit(
      {
        model: "areal.mstm",
        data: {
          layer: "table",
          unit: "id",
          time: "t",
          response: ["v"],
          geometry: { layer: 'odd "name"', key: "fid" },
        },
        sampler: { warmup: 10, draws: 20 },
      },
      "run",
    );
    await project.service.predict({ run: "run", name: "next", ahead: 2 });
    expect(
      spawnSync(VALIDATOR[0], [...VALIDATOR[1], project.path], { encoding: "utf8" }),
    ).toMatchObject({ status: 0, stdout: "", stderr: "" });
    const info = spawnSync("ogrinfo", ["-al", "-so", project.path], { encoding: "utf8" });
    expect(info.stderr).toBe("");
    expect(info.stdout).toMatch(
      /Layer name: next\nGeometry: Multi Polygon\nFeature Count: 32\nExtent: \(0.0+, 0.0+\) - \(4.0+, 4.0+\)/,
    );
    expect(readdirSync(project.folder).filter((file) => file.startsWith("project"))).toEqual([
      "project.gpkg",
    ]);
  },
);

test("a migration makes a backup first, and a failed one changes nothing", async () => {
  await using project = testProject();
  await project.importRows("table", [{ v: 1 }]);
  const format = MIGRATIONS.length;
  expect(() =>
    Project.open(project.path, [...MIGRATIONS, "CREATE TABLE later (x); nonsense"]),
  ).toThrow(/syntax/);
  expect(await project.service.layers()).toHaveLength(1);
  {
    using migrated = Project.open(project.path, [...MIGRATIONS, "CREATE TABLE later (x)"]);
    using backup = Project.open(`${project.path}.format-${format}.bak`);
    expect([formatOf(backup.db), formatOf(migrated.db)]).toEqual([format, format + 1]);
  }
  await expect(project.service.layers()).rejects.toThrow(`has project format ${format + 1}`);
});

test("other people's files are left alone, and a failed first import leaves no project", async () => {
  await using project = testProject();
  await expect(project.importFile(project.write("empty.csv", ""))).rejects.toThrow(/empty/);
  expect(existsSync(project.path)).toBe(false);
  new Database(project.path).exec("CREATE TABLE theirs (x)").close();
  const before = readFileSync(project.path);
  await expect(project.importRows("table", [{ v: 1 }])).rejects.toThrow(/not a Moraine project/);
  expect(readFileSync(project.path).equals(before)).toBe(true);
  expect(() =>
    Project.open(project.write("text.gpkg", "some text, long enough to have a header")),
  ).toThrow(/not a Moraine project/);
});

test("geometry and plain data survive their encodings", () => {
  const shape = [[square(0, 0, 5), square(1, 1)], [square(9, 9)]].map((polygon) =>
    polygon.map((ring) => Float64Array.from(ring)),
  );
  const blob = encodeGeometry(shape, "MULTIPOLYGON", 4326);
  expect(decodeGeometry(blob)).toEqual(shape);
  expect(() => decodeGeometry(blob.subarray(0, -1))).toThrow(/damaged/);
  const data = {
    numbers: [NaN, -Infinity, 0.1],
    arrays: [Uint8Array.of(1, 2, 3), Float64Array.of(9, NaN, 7).subarray(1)],
    text: "é",
    none: null,
  };
  expect(decode(Buffer.concat([Buffer.of(0), encode(data)]).subarray(1))).toEqual(data);
  expect(() => encode({ lookup: new Map() })).toThrow(/"lookup" is a Map/);
});

test("imports that start together on a new project all land, but for the bad one", async () => {
  await using project = testProject();
  const results = await Promise.allSettled([
    project.importFile(project.write("bad.csv", `lon,lat\n${"1,2\n".repeat(50_000)}1,200\n`)),
    ...["a", "b", "c"].map((name) => project.importRows(name, [{ v: 1 }])),
  ]);
  expect(results.map(({ status }) => status).join()).toBe("rejected,fulfilled,fulfilled,fulfilled");
  expect((await project.service.layers()).map(({ name }) => name).sort()).toEqual(["a", "b", "c"]);
  expect(readdirSync(project.folder).filter((name) => name.includes(".part"))).toEqual([]);
});
