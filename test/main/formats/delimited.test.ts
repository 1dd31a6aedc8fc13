import iconv from "iconv-lite";
import { afterAll, expect, test } from "vitest";
import { parseCoordinate } from "../../../main/formats/tables/coordinates.ts";
import { testProject } from "../../support/project.ts";

const project = testProject();
afterAll(() => project.close());

async function read(contents, settings = {}) {
  const source = await project.read(project.write("table.csv", contents), settings);
  return { ...source, points: source.shapes.map((shape) => shape && [...shape[0][0]]) };
}

const CLEAN = 'code,town,rain\n007,"Añón, Sur",1234.5\n012,NA,\n';
test.each([
  ["plain", CLEAN],
  ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
  ["UTF-16", iconv.encode(CLEAN, "utf-16le", { addBOM: true })],
  ["Windows-1252", iconv.encode(CLEAN, "windows-1252")],
  ["semicolons and decimal commas", "code;town;rain\n007;Añón, Sur;1.234,5\n012;NA;n/a\n"],
  ["tabs and spaced thousands", "code\ttown\train\n007\tAñón, Sur\t1 234.5\n012\tNA\t..\n"],
  [
    "a title, blank rows and a footnote",
    `Rain in 2024,,\n,,\n${CLEAN.replace("\n012", "\n\n012")}\nSource: made up\n`,
  ],
  ["a row of units", CLEAN.replace("\n", "\n,,(mm)\n")],
  ["a declared separator", "sep=|\ncode|town|rain\n007|Añón, Sur|1234.5\n012|NA|\n"],
  [
    "padding and trailing separators",
    'code, town, rain,\n007, "Añón, Sur", 1234.5 ,\n012, NA, ,\n',
  ],
])("a table with %s reads the same", async (_, contents) => {
  const { fields, rows } = await read(contents);
  expect(fields.map(({ name, type }) => `${name} ${type}`)).toEqual([
    "code text",
    "town text",
    "rain real",
  ]);
  expect(rows).toEqual([
    ["007", "Añón, Sur", 1234.5],
    ["012", "NA", null],
  ]);
});

test.each([
  ["", /is empty/],
  ["a,b\np,1\nq,2\nTotal,3\n", /Line 4 .* totals/],
  [
    Buffer.concat([Buffer.from("a,b\né,ü\nK"), Buffer.of(0xf6), Buffer.from("ln,x\n")]),
    /mixes UTF-8 .*K.ln/,
  ],
  ["a,b\n", /no rows/],
  ["1.5,2.5\n3.5,4.5\n", /no header/],
  ["a,b,c\n1,2,3\n4,5,6\n7,8", /Line 4 .* 2 cells/],
  ["a,b\n1,2\n3,4\n5,6,7\n", /Line 4 .* 3 cells/],
  ['a,b\n1,"open\n2,3\n', /quotation marks/],
  ["a;b\nx;1.234\n", /"1.234" on line 2.*--decimal/],
  ["day,b\n01/02/2024,1\n", /day or the month first.*--dates/],
  ["lon,lat\n10,95\n", /Row 1 .* not a position/],
  ["a,b\n\0\0\x01,2\n", /binary/],
])("%j is refused with its cause", async (contents, message) => {
  await expect(read(contents)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a setting or the rest of the column settles an ambiguity", async () => {
  expect((await read("a;b\nx;1.234\n", { decimal: "comma" })).rows).toEqual([["x", 1234]]);
  expect((await read("a;b\n0,5;1.234\n")).rows).toEqual([[0.5, 1234]]);
  expect((await read("day,b\n01/02/2024,1\n", { dates: "mdy" })).rows[0][0]).toBe("2024-01-02");
  expect((await read("day,b\n01/02/2024,1\n13/02/2024,2\n")).rows[0][0]).toBe("2024-02-01");
  expect((await read("rain\n41,5\n38,25\n")).rows).toEqual([[41.5], [38.25]]);
});

test("whatever is changed or assumed leaves a note", async () => {
  const { notes, fields } = await read("v,V,w\n1,(X),1\n2,3,2\n3,4,<0.5\n");
  expect(fields.map(({ name }) => name)).toEqual(["v", "V_2", "w"]);
  expect(notes.join(" ")).toMatch(
    /repeated name.*1 value of "V_2" \(\(X\)\) became missing.*"<0.5" on line 4/,
  );
});

test("degrees are recognised by name, and metres are never guessed at", async () => {
  expect((await read("Longitude,Latitude\n350,10\n,\n5,\n")).points).toEqual([[-10, 10], null]);
  expect((await read("x,y\n500,600\n")).geometry).toBeUndefined();
  expect((await read("x_km,y_km\n500,600\n", { crs: "local-km" })).points).toEqual([[500, 600]]);
  await expect(read("e,n\n5,6\n", { x: "e", y: "n" })).rejects.toThrow(/--crs/);
  expect([`12°15'36"S`, "W 0 30", "-0:30:00", "12°75'"].map(parseCoordinate)).toEqual([
    -12.26,
    -0.5,
    -0.5,
    NaN,
  ]);
});

test("degrees are not taken for the metres of a projected system", async () => {
  const crs = "EPSG:32632";
  await expect(read("lon,lat\n9.5,50\n", { crs })).rejects.toThrow(/look like degrees/);
  expect((await read("lon,lat\n500000,5500000\n", { crs })).points).toEqual([[5e5, 55e5]]);
});

test.each([
  ["15 Jan 2024", "2024-01-15"],
  ['"March 3rd, 2024"', "2024-03-03"],
  ["1. Mär 2024", "2024-03-01"],
  ["5 de enero de 2024", "2024-01-05"],
  ["15-Aug-99", "1999-08-15"],
  ["31.12.2024 7:05", "2024-12-31T07:05"],
  ["12/31/2024 12:30 AM", "2024-12-31T00:30"],
  ["2024年3月9日", "2024-03-09"],
  ["07/2006", "2006-07"],
  ["Jul 2006", "2006-07"],
  ["Q3 2006", "2006Q3"],
  ["45323", "2024-02-01"],
  ["45323.75", "2024-02-01T18:00"],
  ["2006-W27", "2006-W27"],
  ["1-2-10", "1-2-10"],
])("the date %s is kept as %s", async (written, kept) => {
  expect((await read(`date,v\n${written},1\n`)).rows).toEqual([[kept, 1]]);
});

test("each guess can be overruled", async () => {
  const rowsOf = async (contents, settings) => (await read(contents, settings)).rows;
  expect(await rowsOf("date,v\n45323,-999\n", { text: ["date"], missing: ["-999"] })).toEqual([
    ["45323", null],
  ]);
  expect(await rowsOf("d,v\n61,1\n", { serials: ["d"] })).toEqual([["1900-03-01", 1]]);
  expect(await rowsOf("d,v\n15-Aug-10,1\n", { century: 1900 })).toEqual([["1910-08-15", 1]]);
  expect(await rowsOf("x1,x2\na,b\n1,2\n", { header: 2 })).toEqual([[1, 2]]);
  expect(await rowsOf("a:b\n1:2\n", { delimiter: ":" })).toEqual([[1, 2]]);
  expect(await rowsOf(" site   v\n    a 1.5\n    b  22\n")).toEqual([
    ["a", 1.5],
    ["b", 22],
  ]);
  await expect(read("d,v\n13/01/2024,1\n01/13/2024,1\n")).rejects.toThrow(/in one order/);
  await expect(read(`${Array.from({ length: 2000 }, (_, k) => `c${k}`)}\n`)).rejects.toThrow(
    /over the limit of 1,998/,
  );
});

test("a column for each time becomes a row for each time", async () => {
  const wide = "id,HR60,HR70,HR80,GI59,GI69\n01,1,2,3.5,7,8\n";
  expect((await read(wide)).notes.join()).toMatch(/--wide/);
  const one = await read(wide, { wide: ["HR"] });
  expect(one.fields.map(({ name }) => name)).toEqual(["id", "GI59", "GI69", "year", "HR"]);
  expect(one.rows).toEqual([
    ["01", 7, 8, 1960, 1],
    ["01", 7, 8, 1970, 2],
    ["01", 7, 8, 1980, 3.5],
  ]);
  expect((await read(wide, { wide: true })).rows.slice(0, 2)).toEqual([
    ["01", 1959, null, 7],
    ["01", 1960, 1, null],
  ]);
  expect((await read("id,2006Q3,2006 Q4\na,1,2\n", { wide: true })).rows).toEqual([
    ["a", "2006Q3", 1],
    ["a", "2006Q4", 2],
  ]);
  await expect(read("id,v\na,1\n", { wide: true })).rejects.toThrow(/nothing to reshape/);
});

test("a workbook's dates, times, padded codes and errors mean what they show", async () => {
  const book = "test/fixtures/formats/book.xlsx";
  await expect(project.read(book)).rejects.toThrow(/has 2 layers: Sites, Other.*--layer/);
  const { rows, geometry } = await project.read(book, { layer: "Sites" });
  expect(rows).toEqual([
    ["01001", "Évora & co", "2024-02-01", "18:30", -7.9, 38.57, 1.234],
    ["00020", "北", "2024-03-02", "06:00", -8.123, 37.5, null],
  ]);
  expect(geometry.crs.id).toBe("EPSG:4326");
});
