import { readFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { afterAll, expect, test } from "vitest";
import { testProject } from "../../support/project.ts";
import { shapefile, square, zipped } from "../../support/shapefile.ts";

const project = testProject();
afterAll(() => project.close());
const read = (files, settings = {}) =>
  project.read(project.write("a.zip", zipped(files)), settings);
const one = (settings, name = "a") => shapefile("a", [{ name }], [[square(0, 0)]], settings);

test("holes go to their outlines; null shapes stay; deleted records go", async () => {
  const hole = [1, 1, 2, 1, 2, 2, 1, 2, 1, 1];
  const rows = ["007", "null", "gone"].map((id, size) => ({ id, size }));
  const source = await read(
    shapefile("in/a", rows, [[square(9, 9), hole, square(0, 0, 5)], null, [square(0, 0)]], {
      deleted: [2],
    }),
  );
  const [features] = source.batches();
  expect(features.map(({ values }) => values)).toEqual([
    ["007", 0],
    ["null", 1],
  ]);
  expect(features[0].shape.map((polygon) => polygon.length)).toEqual([1, 2]);
  expect(source.notes.join()).toMatch(
    /1 record that the file marks as deleted.*1 record had no shape/,
  );
});

test.each([
  ["Київ", "cp1251", "ANSI 1251"],
  ["大阪", "cp932", "SJIS"],
  ["Besançon", "cp1252", undefined],
  ["Łódź", "utf-8", "1252"],
])("%s in %s, labelled %s", async (name, encoding, cpg) => {
  const source = await read(one({ cpg, encode: (text) => iconv.encode(text, encoding) }, name));
  expect(source.batches()[0][0].values).toEqual([name]);
});

test("incomplete shapefiles are refused by name", async () => {
  const whole = one();
  const { "a.dbf": dbf, ...withoutTable } = whole;
  await expect(read(withoutTable)).rejects.toThrow(/"a.dbf" is missing/);
  await expect(read({ ...whole, "a.dbf": dbf.subarray(0, -5) })).rejects.toThrow(/cut short/);
  await expect(read({ ...whole, "a.shp": whole["a.shp"].subarray(0, -5) })).rejects.toThrow(
    /cut short/,
  );
  await expect(read(one({ prj: null }))).rejects.toThrow(/no .prj.*--crs/);
  await expect(read(shapefile("a", [{ id: 1 }], [[square(5e5, 5e6)]]))).rejects.toThrow(
    /said to be in degrees/,
  );
  await expect(read({ ...whole, "b.shp": whole["a.shp"] })).rejects.toThrow(/2 members.*--member/);
});

test("an Esri .prj is identified, and its datum is shifted on the way out", async () => {
  const prj =
    'PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]';
  const files = shapefile("grid", [{ id: 1 }], [[square(400000, 300000)]], { prj });
  const [path] = Object.entries(files).map(([name, contents]) => project.write(name, contents));
  expect(await project.importFile(path)).toMatchObject({
    name: "grid",
    kind: "polygons",
    crs: "EPSG:27700",
  });
  const { file } = await project.service.exportTo({
    name: "grid",
    file: join(project.folder, "grid.geojson"),
  });
  const [lon] = JSON.parse(readFileSync(file, "utf8")).features[0].geometry.coordinates[0][0][0];
  // The grid's meridian is at 2° W on its own datum, and about 100 m further west on WGS 84.
  expect(lon).toBeCloseTo(-2.00144, 4);
});
