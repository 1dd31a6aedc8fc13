import { defineConfig } from "vitest/config";

// Node runs the TypeScript itself, so that samplers are as fast here as in the product.
const project = (name, include, testTimeout) => ({
  test: {
    name,
    include,
    testTimeout,
    hookTimeout: testTimeout,
    experimental: { viteModuleRunner: false, nodeLoader: false },
  },
});

export default defineConfig(({ mode }) => ({
  test: {
    maxWorkers: 2,
    env: mode === "full" ? { MORAINE_VALIDATE: "full" } : {},
    projects: [
      project("unit", ["test/{core,plugins,main,renderer}/**/*.test.ts"], 180_000),
      project("validation", ["test/validation/**/*.test.ts"], 3_600_000),
    ],
  },
}));
