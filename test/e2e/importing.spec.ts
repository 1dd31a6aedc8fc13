import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { asFiles, test } from "./app.ts";

test("the preview asks what is ambiguous, and shows the effect of each answer", async ({
  app,
  page,
}) => {
  const table =
    "Survey\n\nsite;day;x;y;depth\nA;01/02/2024;530000;180000;-999\nB;03/02/2024;325000;673000;4,5\n";
  await app.newProject(
    "Field",
    asFiles({ "survey.csv": table, "book.xlsx": readFileSync("test/fixtures/formats/book.xlsx") }),
  );
  await expect(page.getByRole("alert")).toContainText("day or the month first");
  await app.screenshot("question");
  await app.choose("01/02/2024 is", "1 February");
  await expect(page.getByRole("cell", { name: "2024-02-01" })).toBeVisible();
  await page.getByLabel("More codes for missing").first().fill("-999");
  await page.keyboard.press("Enter");
  await page.getByLabel("Coordinate system").first().fill("EPSG:27700");
  await expect(page.getByText("Points, in EPSG:27700")).toBeVisible();
  await expect(page.getByText('1 value of "depth" (-999) became missing')).toBeVisible();
  await app.mapsDrawn(1);
  await app.screenshot("answered");
  await app.accept("survey.csv");

  await app.choose("Layer or sheet", "Sites");
  await app.accept("book.xlsx");
  await expect(page.getByRole("cell", { name: "Évora & co" })).toBeVisible();
});

test("dated rasters become one large stack across 180°, which sharpens on zooming in", async ({
  app,
  page,
}) => {
  const [columns, rows] = [2200, 500];
  const grid = (shift) => {
    const row = (y) =>
      Array.from(
        { length: columns },
        (_, x) =>
          Math.round(50 * Math.sin(x / 150 + shift) * Math.cos(y / 90)) + 20 * ((x + y) % 2),
      ).join(" ");
    return `ncols ${columns}\nnrows ${rows}\nxllcorner 140\nyllcorner -30\ncellsize 0.04\n${Array.from({ length: rows }, (_, y) => row(y)).join("\n")}\n`;
  };
  await app.newProject(
    "Ocean",
    asFiles({ "heat_2020-01.asc": grid(0), "heat_2020-02.asc": grid(1) }),
  );
  await expect(page.getByRole("alert")).toContainText("does not say where it is");
  await page.getByLabel("Coordinate system").first().fill("EPSG:4326");
  await expect(page.getByText("2 times, 2020-01 to 2020-02")).toBeVisible();
  await app.mapsDrawn(1);
  await app.screenshot("stack");
  await app.accept("heat_2020-01.asc and 1 more");
  await app.mapsDrawn(1);
  await app.screenshot("overview");

  const inFull = page.waitForResponse(
    (response) =>
      response.url().endsWith("/values") && response.request().postDataJSON().window.stride === 1,
  );
  for (let step = 0; step < 4; step++) {
    await app.click("Zoom in");
    await page.waitForResponse(/\/drawing$/);
  }
  await inFull;
  await app.clickMap();
  await expect(page.getByRole("img", { name: "Series of heat" })).toBeVisible();
  await app.mapsDrawn(1);
  await app.screenshot("detail");
});
