import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { test } from "./app.ts";

test("station records become a clipped surface for every date", async ({ app, page }) => {
  await app.click("Fill gaps in station records");
  await app.click("Advanced");
  await app.choose("Compare values of", /^Knots$/);
  await page.getByLabel("Values to compare").fill("5");
  await app.screenshot("form");
  await app.click(/^Run$/);
  await app.mapsDrawn(2);
  await app.screenshot("run");
  await page.getByRole("tab", { name: "Scores" }).click();
  await expect(page.getByRole("row", { name: /knots 5/ })).toBeVisible();
  await app.screenshot("comparison");

  await app.click("Predict");
  await page.getByLabel("Cell size").fill("20km");
  await app.choose("Clip to", "states");
  await page.getByLabel("Chance of exceeding").fill("15");
  await app.screenshot("predict");
  await page.getByRole("dialog").getByRole("button", { name: "Predict" }).click();
  await expect(page.getByRole("heading", { name: /surface$/ })).toBeVisible();
  await app.mapsDrawn(2);
  const map = page.getByRole("region", { name: /^Estimate/ });
  const winter = await map.screenshot();
  for (let month = 0; month < 4; month++)
    await page.getByRole("slider", { name: "Time" }).press("ArrowRight");
  await expect.poll(async () => winter.equals(await map.screenshot())).toBe(false);
  await app.clickMap();
  await app.mapsDrawn(2);
  await app.screenshot("surface");
  await app.choose("Statistic", "Chance of exceeding 15");
  await expect(page.getByRole("img", { name: /Legend of Chance of exceeding 15/ })).toBeVisible();
  await app.mapsDrawn(2);
  await app.screenshot("exceedance");

  await app.click("Export");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("menuitem", { name: ".tif" }).click(),
  ]);
  expect(
    readFileSync(await download.path())
      .subarray(0, 3)
      .toString(),
  ).toBe("II*");
});
