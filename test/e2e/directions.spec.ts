import { expect } from "@playwright/test";
import { csvOf } from "../support/project.ts";
import { asFiles, test } from "./app.ts";

// Simulated winds that curl round a point off Brittany, with one calm coded as 999.
const rows = Array.from({ length: 30 }, (_, k) => {
  const [lon, lat] = [-9 + 8 * ((k * 0.618) % 1), 45.5 + 5 * (k / 30)];
  const from = (Math.atan2(lon + 5, 1.5 * (lat - 48)) * 180) / Math.PI + 450 + 6 * Math.sin(7 * k);
  return { station: `s${k}`, lon, lat, wind_dir: k === 4 ? 999 : Math.round(from) % 360 };
});

test("winds at stations become a field of arrows with their wedges", async ({ app, page }) => {
  await app.newProject("Winds", asFiles({ "winds.csv": csvOf(rows) }));
  await app.accept("winds.csv");
  await app.click("New analysis");
  await app.click(/Projected Gaussian process\s*recommended/);
  await app.choose("They say", "where it comes from");
  await app.click(/^Run$/);
  await expect(page.getByRole("alert")).toContainText(/999 in row 5.*calm or missing/);
  await page.getByLabel("Codes for calm or missing").first().fill("999");
  await page.keyboard.press("Enter");
  await app.click(/^Run$/);
  await app.mapsDrawn(2);

  await app.click("Predict");
  await page.getByLabel("Cell size").fill("25km");
  await page.getByRole("dialog").getByRole("button", { name: "Predict" }).click();
  await expect(page.getByRole("heading", { name: /surface$/ })).toBeVisible();
  await app.mapsDrawn(2);
  await app.clickMap(0.55, 0.4);
  await expect(page.getByRole("img", { name: /Rose of A new observation/ })).toBeVisible();
  await app.screenshot("field");
});
