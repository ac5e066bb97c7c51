/** A call or a command line that cannot work as it stands, whatever its files hold. Nothing has been written. */
export class UsageError extends TypeError {}
