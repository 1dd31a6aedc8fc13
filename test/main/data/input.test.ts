import { afterAll, beforeAll, expect, test } from "vitest";
import { getModel } from "../../../main/data/catalogue.ts";
import { readInput } from "../../../main/data/input.ts";
import { Project } from "../../../main/project/project.ts";
import { testProject } from "../../support/project.ts";
import { shapefile, square, zipped } from "../../support/shapefile.ts";

const project = testProject();
afterAll(() => project.close());
beforeAll(() => {
  const areas = ["01", "02", "03"].map((code, height) => ({ code, height }));
  return project.importFile(
    project.write(
      "areas.zip",
      zipped(
        shapefile(
          "areas",
          areas,
          [0, 1, 2].map((x) => [square(x, 0)]),
        ),
      ),
    ),
  );
});

let tables = 0;
async function input(model, csv, data) {
  const { name } = await project.importFile(project.write(`t${++tables}.csv`, csv));
  using open = Project.open(project.path);
  return (
    await readInput(open, getModel(model), {
      model,
      data: { layer: name, response: ["v"], ...data },
    })
  ).input;
}
const areal = (csv, data) =>
  input("areal.mstm", csv, {
    unit: "id",
    time: "year",
    geometry: { layer: "areas", key: "code" },
    ...data,
  });
const angles = (values, convention) =>
  input("circular.describe", `v\n${values.join("\n")}\n`, { angles: convention });

test("a join fills the whole panel, and reports both sides and skipped times", async () => {
  const { data, warnings } = await areal(
    "id,year,v\n02,2003,4\n01,2000,1\n02,2001,2\n09,2000,7\n",
    { covariates: ["height"] },
  );
  expect(data.units).toEqual(["01", "02", "03"]);
  expect(data.times.labels).toEqual(["2000", "2001", "2002", "2003"]);
  expect([...data.response.entries()].filter(([, value]) => !Number.isNaN(value))).toEqual([
    [0, 1],
    [4, 2],
    [10, 4],
  ]);
  expect([...data.columns.covariates[0].values.subarray(9)]).toEqual([0, 1, 2]);
  expect(warnings.join(" ")).toMatch(
    /1 row .*id 09; first at row 4.*1 feature .*code 03.*1 time \(2002\)/,
  );
});

test("keys that lost their zeros still match, and that is said", async () => {
  const { warnings, keys } = await areal("id,year,v\n1,2000,1\n2,2000,1\n3,2000,2\n");
  expect(keys).toEqual(["1", "2", "3"]);
  expect(warnings.join()).toMatch(/leading zeros/);
});

test("margins of error cross the transform, long tables split, and held-out values are hidden", async () => {
  const csv = "id,year,what,v,m,h\n01,2000,a,10,3.29,0\n01,2000,b,5,,0\n02,2000,a,20,3.29,1\n";
  const { data, observed } = await areal(csv, {
    variable: "what",
    moe: "m",
    transform: "log",
    holdout: "h",
  });
  expect(data.variables).toEqual(["a", "b"]);
  expect([...data.response]).toEqual([Math.log(10), NaN, NaN, Math.log(5), NaN, NaN]);
  expect([data.variance[0], data.variance[3], observed[1]]).toEqual([
    expect.closeTo(0.04, 12),
    NaN,
    20,
  ]);
});

test.each([
  ["id,year,v\n01,2000,1\n01,2000,2\n", {}, /two rows for id 01, year 2000: row 1 and row 2/],
  ["id,year,v\n01,2000,1\n02,2000,0\n", { transform: "log" }, /above zero, but "v" is 0 in row 2/],
  ["id,year,w\n01,2000,1\n", {}, /has no field "v". Choose one of: id, year, w/],
  ["id,year,v\nx,2000,1\n", {}, /No "id" .* matches/],
  ["id,year,v\n01,2000,high\n", {}, /must hold numbers, but row 1 .* "high"/],
  ["id,year,v\n01,,1\n", {}, /"year" is empty in row 1/],
  ["id,year,v\n01,2000,1\n01,2002,1\n01,2005,2\n", {}, /evenly spaced.*2005/],
  ["id,year,v,e\n01,2000,1,-5\n", { se: "e" }, /cannot be negative/],
  ["id,year,v\n01,2000,1\n", { exposure: "v" }, /does not take "exposure"/],
])("%j with %j is refused", async (csv, data, message) => {
  await expect(areal(csv, data)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("compass words, clock times and dates are read in the field's convention", async () => {
  expect([...(await angles(["NNE", "south-west", "90"])).observed]).toEqual([22.5, 225, 90]);
  expect([
    ...(await angles(["N", "S"], { zero: "east", sense: "counterclockwise" })).observed,
  ]).toEqual([90, 270]);
  expect([...(await angles(["18:30", "2020-01-01T06:00"], { unit: "hours" })).observed]).toEqual([
    18.5, 6,
  ]);
  expect([...(await angles(["2021-02-01"], { unit: "day-of-year" })).observed]).toEqual([32]);
  expect([...(await angles(["45", "225"], { unit: "axial-degrees" })).data.response]).toEqual([
    expect.closeTo(Math.PI / 2),
    expect.closeTo(Math.PI / 2),
  ]);
});

test("misdeclared angles and codes get a plain message", async () => {
  await expect(angles([10, 200, 350], { unit: "radians" })).rejects.toThrow(
    /declared in radians.*look like degrees/,
  );
  await expect(angles([10, 999, 350])).rejects.toThrow(/999 in row 2.*calm or missing/);
  await expect(angles([1.5, 999, 999], { unit: "radians" })).rejects.toThrow(/calm or missing/);
  await expect(angles([10, -99, 350])).rejects.toThrow(/only value below zero/);
  await expect(angles(["N", "CALM"])).rejects.toThrow(/"CALM" in row 2.*calm or missing/);
  expect((await angles([0.1, 1.2, 3.3, 6.1, 5.5])).warnings.join()).toMatch(/If it is in radians/);
  const declared = await angles([10, 999, "calm"], { missing: [999, "Calm"] });
  expect([...declared.observed]).toEqual([10, NaN, NaN]);
  expect(declared.warnings.join()).toMatch(/2 values/);
});

test("361 is a code, and a date does not place an hour in the week", async () => {
  await expect(angles([10, 361, 360])).rejects.toThrow(/361 in row 2.*calm or missing/);
  expect((await angles([1, 366], { unit: "day-of-year" })).observed[1]).toBe(366);
  await expect(angles(["2020-01-01T06:00"], { unit: "hours", period: 168 })).rejects.toThrow(
    /hours since the cycle began/,
  );
});
