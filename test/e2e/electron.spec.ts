import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { _electron, expect, test } from "@playwright/test";
import { installedRuntime } from "../../main/doors/electron/launch.ts";

test("the desktop app fits an example in utility processes", async () => {
  test.skip(
    !installedRuntime(),
    "The Electron runtime is not on this machine: run `npx install-electron`.",
  );
  test.skip(
    process.platform === "linux" && !process.env.DISPLAY,
    "There is no display: use xvfb-run.",
  );
  const env = { ...process.env, MORAINE_HOME: mkdtempSync(join(tmpdir(), "moraine-")) };
  const app = await _electron.launch({
    executablePath: installedRuntime(),
    args: [".", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    env,
  });
  const page = await app.firstWindow();
  await page.getByRole("button", { name: "Fill in and smooth values on areas" }).click();
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await expect(page.locator(".pane[aria-busy=false]")).toHaveCount(2);
  expect(await page.evaluate(() => [location.origin, typeof require, typeof desktop])).toEqual([
    "https://moraine.invalid",
    "undefined",
    "object",
  ]);
  expect(
    await app.evaluate((electron) =>
      electron.app.getAppMetrics().some(({ name }) => name === "Moraine job"),
    ),
  ).toBe(true);
  await app.close();
});
