import { vi } from 'vitest';

// A worker runs many test files. Each loads the helpers anew, so that their hooks clean up after that file.
vi.resetModules();
vi.unstubAllEnvs();
vi.restoreAllMocks();
