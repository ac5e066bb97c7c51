// Paths within a drop. They have forward slashes, and '' is the drop itself.

/** Whether `path` is `place`, or lies under it. */
export function isWithin(place: string, path: string): boolean {
  return place === '' || `${path}/`.startsWith(`${place}/`);
}

/** Where a path that is written in the file `model` leads. */
export function pathFrom(model: string, written: string): string {
  const steps = model.split('/').slice(0, -1);
  for (const step of written.split(/[/\\]/)) {
    if (step === '..') steps.pop();
    else if (step !== '.') steps.push(step);
  }
  return steps.join('/');
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
