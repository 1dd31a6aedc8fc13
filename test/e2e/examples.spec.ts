import { expect } from "@playwright/test";
import { models } from "../../plugins/index.ts";
import { test } from "./app.ts";

for (const { id, example, predict } of models) {
  test(`the example of ${id} runs from its form`, async ({ app, page }) => {
    await app.click(example.title);
    await expect(page.getByRole("dialog")).toBeVisible();
    await app.screenshot(`${id}-form`);
    await app.click(/^Run$/);
    await expect(page.getByRole("tab", { name: "Findings" })).toBeVisible();
    await expect(page.getByRole("tabpanel").getByRole("heading").first()).toBeVisible();
    await app.mapsDrawn(predict ? 2 : 1);
    await app.screenshot(id);
    await page.setViewportSize({ width: 900, height: 2200 });
    await app.screenshot(`${id}-findings`, page.getByRole("complementary"));
  });
}
