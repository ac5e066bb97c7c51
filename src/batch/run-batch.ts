import type { FileSystem } from '../io/file-system.js';
import { type BatchOutcome, commit } from './commit.js';
import { convert } from './convert/convert.js';
import { discover } from './discover/discover.js';
import { plan } from './plan/plan.js';
import type { BatchRequest, BatchSettings } from './request.js';

/**
 * The one path of every file and folder, on a disk or in memory. Nothing takes its name before the last step.
 * Models that fail are listed in the outcome. It throws for an abort, a `UsageError` and a `CollisionError`.
 */
export async function runBatch(
  fs: FileSystem,
  request: BatchRequest,
  settings: BatchSettings,
): Promise<BatchOutcome> {
  const found = await discover(fs, request, settings);
  const planned = await plan(fs, found, settings);
  const staged = await convert(fs, planned);
  return { ...(await commit(staged, settings)), skipped: found.skipped, warnings: found.warnings };
}
