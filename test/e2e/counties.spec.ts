import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { Rng } from "../../core/random/rng.ts";
import { atlas } from "../../main/examples/atlas.ts";
import { csvOf } from "../support/project.ts";
import { shapefile } from "../support/shapefile.ts";
import { asFiles, test } from "./app.ts";
import { countyJob } from "./county-job.ts";

// Simulated rates on the counties of five states, whose codes begin with a zero in Arkansas.
const { ids, names, shapes, sites } = atlas.counties(["05", "20", "29", "40", "19"]);
const rng = new Rng(1);
const rows = [...ids.slice(1), "99999"].flatMap((geoid, k) => {
  const level = 1.7 + 0.3 * Math.sin((sites.x[k + 1] ?? 0) / 2) + 0.1 * rng.normal();
  return [2010, 2011, 2012, 2013, 2014, 2015].map((year) => ({
    geoid,
    year,
    unemp_rate:
      rng.uniform() < 0.2
        ? null
        : Math.exp(level - 0.1 * (year - 2010) + 0.05 * rng.normal()).toFixed(2),
  }));
});
const counties = shapefile(
  "counties",
  ids.map((GEOID, k) => ({ GEOID, NAME: names[k] })),
  shapes.map((shape) => shape.flat()),
);
const files = asFiles({ ...counties, "rates.csv": csvOf(rows) });

test("a loose shapefile and a table become a map with uncertainty", async ({ app, page }) => {
  await countyJob(app, page, {
    files,
    map: "counties.shp",
    table: "rates",
    unmatched: ["99999", ids[0]],
    lastYear: "2015",
  });

  await app.click("Export");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("menuitem", { name: "Table (.csv)" }).click(),
  ]);
  expect(
    readFileSync(await download.path(), "utf8")
      .trim()
      .split("\n"),
  ).toHaveLength(1 + 6 * ids.length);
});

test("mistakes are explained where they were made, and a run can be cancelled", async ({
  app,
  page,
}) => {
  const zeroed = rows.map((row, k) => (k === 7 ? { ...row, unemp_rate: 0 } : row));
  await app.newProject(
    "Mistakes",
    asFiles({ "broken.zip": "not a zip", ...counties, "rates.csv": csvOf(zeroed) }),
  );
  await expect(page.getByRole("alert")).toContainText('"broken.zip" is not a readable zip');
  await app.screenshot("refused");
  await page.getByRole("dialog").getByRole("button", { name: "Cancel" }).click();
  await app.accept("counties.shp");
  await app.accept("rates.csv");

  await app.click("New analysis");
  await app.click("Fill in and smooth values on areas");
  await expect(page.getByText(/^Matched/)).toBeVisible();
  await app.choose("Scale", "Log");
  await app.click(/^Run$/);
  await expect(page.getByText('"unemp_rate" is 0 in row 8 of "rates"')).toBeVisible();

  await app.choose("Scale", "As they are");
  await app.click("Advanced");
  await page.getByLabel("Warm-up").fill("100000000");
  await app.screenshot("advanced");
  await app.click(/^Run$/);
  await expect(page.getByRole("status")).toContainText(/Running chains, about .* left/);
  await page.getByRole("status").getByRole("button", { name: "Cancel" }).click();
  await app.click("cancelled");
  await expect(page.getByRole("button", { name: "Resume" })).toBeVisible();
});
