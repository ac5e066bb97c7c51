/** A job whose time must grow in step with its size. */
export interface CostCase {
  /** Such as `'cost/gltf/shared-accessors'`. */
  readonly name: string;
  /** It is timed at this size and at ten times this. */
  readonly size: number;
  /**
   * Builds the input, untimed, and returns the work to time, which throws if its result is wrong.
   * It is called anew for each run, with an empty folder.
   */
  prepare(size: number, folder: string): (() => unknown) | Promise<() => unknown>;
}
