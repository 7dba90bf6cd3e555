import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{protocols,app,main,renderer,tests}/**/*.test.{ts,tsx}'],
    // Generous, because no test measures speed and many start real processes.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    // Real browsers and ptys sometimes lose a race on a busy machine. A seeded test fails again, and a retry is listed.
    retry: process.env.CI === 'true' ? 2 : 0,
    expect: { poll: { timeout: 20_000 } },
  },
});
