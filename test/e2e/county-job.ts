import { readdirSync } from "node:fs";
import { expect } from "@playwright/test";

/** A shapefile and a table in, a map with its uncertainty out; then close, reopen, and look again. */
export async function countyJob(app, page, { files, map, table, unmatched, lastYear }) {
  await app.screenshot("start");
  await app.newProject("Labour", files);
  await app.accept(map);
  await app.accept(table);
  await expect(page.getByRole("heading", { name: table })).toBeVisible();
  await app.screenshot("table");

  await app.click("New analysis");
  await expect(page.getByText("What do you want to know?")).toBeVisible();
  await app.screenshot("chooser");
  await app.click("Fill in and smooth values on areas");
  for (const key of unmatched) await expect(page.getByRole("alert")).toContainText(key);
  await app.choose("Scale", "Log");
  await app.screenshot("form");
  await app.click(/^Run$/);
  await expect(page.getByRole("status")).toContainText("Running chains");
  await expect(
    page
      .getByRole("img", { name: /Each chain's/ })
      .or(page.getByRole("region", { name: /^Estimate/ })),
  ).toBeVisible({ timeout: 180_000 });
  await app.screenshot("running");

  const look = async (name) => {
    await expect(page.getByRole("region", { name: "Uncertainty (sd): unemp_rate" })).toBeVisible({
      timeout: 180_000,
    });
    await app.mapsDrawn(2);
    const map = page.getByRole("region", { name: "Estimate: unemp_rate" });
    const before = await map.screenshot();
    await page.getByRole("slider", { name: "Time" }).press("End");
    await expect(page.getByTestId("time")).toHaveText(lastYear);
    await expect.poll(async () => before.equals(await map.screenshot())).toBe(false);
    await app.clickMap();
    await expect(
      page.getByRole("img", { name: "Series of unemp_rate" }).locator("[aria-label=area] path"),
    ).toBeAttached();
    await app.mapsDrawn(2);
    await app.screenshot(name);
    return page.getByRole("region", { name: "Selected place" }).innerText();
  };
  const seen = await look("result");

  await app.stop();
  expect(readdirSync(app.home).filter((file) => file.startsWith("Labour"))).toEqual([
    "Labour.gpkg",
  ]);
  await app.start();
  await app.click("Labour.gpkg");
  expect(await look("reopened")).toBe(seen);
}
