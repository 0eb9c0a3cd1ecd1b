import { defineConfig } from 'vitest/config'

// The limits only end a test that hangs. Speed is the benchmark's business.
const common = { testTimeout: 240_000, hookTimeout: 240_000, setupFiles: ['test/support/setup.ts'] }

export default defineConfig({
  test: {
    projects: [
      { test: { ...common, name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/editor/**', '**/node_modules/**'] } },
      { test: { ...common, name: 'editor', include: ['test/editor/*.test.ts'], fileParallelism: false } },
    ],
  },
})
