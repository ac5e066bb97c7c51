import type { FileSystem } from '../io/file-system.js';
import { type BatchOutcome, commit } from './commit.js';
import { convert } from './convert/convert.js';
import { discover } from './discover/discover.js';
import { plan } from './plan/plan.js';
import type { BatchRequest, BatchSettings } from './request.js';

/**
 * The one path of every file and folder, on a disk or in memory. Nothing takes its name before the last step.
 * Models that fail are listed in the outcome. It throws for an abort, a `UsageError` and a `CollisionError`.
 *
 * On a disk, `fs` comes from `withDisk` in node/disk.ts, and `fs.staging` is the `DiskStaging` of node/staging.ts.
 */
export async function runBatch(
  fs: FileSystem,
  request: BatchRequest,
  settings: BatchSettings,
): Promise<BatchOutcome> {
  // This step can write: it undoes any killed run in the folders that it reads.
  const found = await discover(fs, request, settings);
  const planned = await plan(fs, found, settings);
  // Writes each output to a temporary file, which the last step renames.
  const staged = await convert(fs, planned);
  return { ...(await commit(staged, settings)), skipped: found.skipped, warnings: found.warnings };
}
