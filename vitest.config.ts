import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{protocols,app,main,renderer,tests}/**/*.test.{ts,tsx}'],
    // Generous, because no test measures speed and many start real processes.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 20_000 } },
  },
});
