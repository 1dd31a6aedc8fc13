// The built app, started as a user starts it, with the steps that the journeys share.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { test as base, expect } from "@playwright/test";

/** Contents by name, as files for a file input. */
export const asFiles = (files) =>
  Object.entries(files).map(([name, contents]) => ({
    name,
    mimeType: "application/octet-stream",
    buffer: Buffer.from(contents),
  }));

export const test = base.extend({
  app: async ({ page }, provide, { file }) => {
    const home = mkdtempSync(join(tmpdir(), "moraine-"));
    const faults = [];
    // The browser logs each refused request, and refusals are part of the journeys.
    page.on(
      "console",
      (message) =>
        message.type() === "error" &&
        !/status of 40[09]/.test(message.text()) &&
        faults.push(message.text()),
    );
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on(
      "request",
      (request) =>
        /^(http:\/\/127\.0\.0\.1|blob:|data:)/.test(request.url()) || faults.push(request.url()),
    );
    let server;
    const app = {
      home,
      async start() {
        server = spawn(process.execPath, ["bin/moraine.js", "serve", "--no-open", "--json"], {
          env: { ...process.env, MORAINE_HOME: home },
          stdio: ["ignore", "pipe", "inherit"],
        });
        await page.goto(JSON.parse((await once(server.stdout, "data"))[0]).url);
      },
      async stop() {
        await page.goto("about:blank");
        server.kill();
        await once(server, "exit");
      },
      click: (name) => page.getByRole("button", { name }).first().click(),
      async choose(label, option) {
        const box = page.getByRole("combobox", { name: label, exact: true });
        // A list closes if its box is still sliding into view, so try until it stays open.
        await expect(async () => {
          await box.scrollIntoViewIfNeeded();
          await box.press("ArrowDown");
          await page.getByRole("option", { name: option }).first().click({ timeout: 3000 });
        }).toPass({ timeout: 60_000 });
      },
      async newProject(name, files) {
        await app.click("New project");
        await page.getByLabel("Name").fill(name);
        await expect(page.getByLabel("Folder")).toHaveValue(home);
        await app.click("Create");
        await page.locator("input[type=file]").setInputFiles(files);
      },
      /** Accepts the preview of a waiting file. */
      async accept(file) {
        const dialog = page.getByRole("dialog", { name: `Add ${file}` });
        await expect(dialog.getByRole("table")).toBeVisible();
        await dialog.getByRole("button", { name: "Import" }).click();
        await expect(dialog).toBeHidden();
      },
      async mapsDrawn(count) {
        await expect(page.locator(".pane[aria-busy=false]")).toHaveCount(count);
      },
      async clickMap(across = 0.5, down = 0.45) {
        const { x, y, width, height } = await page.locator(".pane").first().boundingBox();
        await page.mouse.click(x + across * width, y + down * height);
        await expect(page.getByRole("region", { name: "Selected place" })).toBeVisible();
      },
      screenshot: (name, of = page) =>
        of.screenshot({
          path: `test-results/screenshots/${basename(file, ".spec.ts")}-${name}.png`,
          animations: "disabled",
        }),
    };
    await app.start();
    await provide(app);
    await app.stop();
    rmSync(home, { recursive: true });
    expect(faults).toEqual([]);
  },
});
