export default {
  logLevel: "warn",
  // The page loads from disk, so size costs little; inlined files would need a looser CSP.
  build: {
    outDir: "../dist/renderer",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 4000,
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
};
