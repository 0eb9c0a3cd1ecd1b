import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    // The limits only end a test that hangs. Speed is the benchmark's business.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    isolate: false,
    maxWorkers: '100%',
    setupFiles: ['test/support/setup.ts'],
    projects: [
      {
        extends: true,
        test: {
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: ['test/editor/**', 'test/package/**', '**/node_modules/**'],
        },
      },
      { extends: true, test: { name: 'editor', include: ['test/editor/*.test.ts'], fileParallelism: false } },
      { extends: true, test: { name: 'package', include: ['test/package/*.test.ts'] } },
    ],
  },
})
