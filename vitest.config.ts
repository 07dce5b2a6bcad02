import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
    // Tests load the built package with Node's own loader, as users do.
    server: { deps: { external: [/[\\/]dist[\\/]/] } },
  },
});
