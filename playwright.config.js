import { defineConfig } from "@playwright/test";
import { findChromium } from "./scripts/chromium.js";

// WebGL in software, so that the map draws with no graphics card.
const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"];

export default defineConfig({
  workers: 1,
  reporter: "list",
  timeout: 240_000,
  expect: { timeout: 60_000 },
  use: {
    viewport: { width: 1366, height: 768 },
    actionTimeout: 60_000,
    launchOptions: { executablePath: findChromium(), args },
  },
  projects: [
    { name: "e2e", testDir: "test/e2e", testMatch: "*.spec.ts" },
    { name: "validation", testDir: "test/validation", testMatch: "*.spec.ts" },
  ],
});
