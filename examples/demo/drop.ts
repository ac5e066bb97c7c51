// The ways in which files reach the page: a drop, and the two pickers.
import { element } from './dom.js';
import { nameOf, pathFrom } from './paths.js';

/** Files by their paths, which have forward slashes. */
export type Files = ReadonlyMap<string, Blob>;

export interface Drop {
  readonly files: Files;
  /** The name of the one folder that was brought. The paths then start inside it. */
  readonly folder?: string;
}

type Entry = [path: string, file: File];

const IMAGE_NAME = /\.(?:png|jpe?g|webp|ktx2|avif)$/i;
const MODEL_NAME = /\.(?:obj|ply|stl|gltf|glb|vrma?|splat|spz|json)$|images\.(?:bin|txt)$/i;

/** `onDrop` gets a promise, as a large folder takes a while to list, and may fail to. */
export function listenForDrops(onDrop: (drop: Promise<Drop>) => void): void {
  setUpPicker('#open', '#file', onDrop);
  setUpPicker('#open-folder', '#folder', onDrop);
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dragging', type === 'dragover');
      if (type === 'drop') onDrop(readItems(event.dataTransfer.items).then(dropOf));
    });
  }
}

function setUpPicker(button: string, input: string, onDrop: (drop: Promise<Drop>) => void): void {
  const picker = element<HTMLInputElement>(input);
  element(button).onclick = () => picker.click();
  picker.onchange = () => {
    const entries = Array.from(
      picker.files ?? [],
      (file): Entry => [file.webkitRelativePath || file.name, file],
    );
    // Otherwise choosing the same files again would be no change.
    picker.value = '';
    onDrop(Promise.resolve(entries).then(dropOf));
  };
}

/** The items can be read only while the event lasts, so nothing is awaited before each has been opened. */
async function readItems(items: DataTransferItemList): Promise<Entry[]> {
  const lists = Array.from(items, (item): Entry[] | Promise<Entry[]> => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return readEntry(entry);
    const file = item.getAsFile();
    return file ? [[file.name, file]] : [];
  });
  return (await Promise.all(lists)).flat();
}

async function readEntry(entry: FileSystemEntry): Promise<Entry[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [[entry.fullPath.slice(1), file]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // Each call gives only a part of a large folder.
  for (;;) {
    const part = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (part.length === 0) return (await Promise.all(children.map(readEntry))).flat();
    children.push(...part);
  }
}

function dropOf(entries: readonly Entry[]): Drop {
  if (entries.length === 0) throw new Error('The folder is empty.');
  const files = new Map(entries);
  if (files.size < entries.length)
    throw new Error('Two of the files have the same name: bring their folders.');
  const [folder] = entries[0][0].split('/');
  if (!entries.every(([path]) => path.startsWith(`${folder}/`))) return { files };
  return { folder, files: new Map(entries.map(([path, file]) => [path.slice(folder.length + 1), file])) };
}

/**
 * `earlier` with the files of `drop` added, each at the `missing` path that has its name. Gives nothing if
 * `drop` is unrelated. Images always count, as a model that lacks its buffer has not yet asked for them.
 */
export function withMissingFiles(earlier: Drop, missing: readonly string[], drop: Drop): Drop | undefined {
  if (missing.length === 0) return undefined;
  const files = new Map(earlier.files);
  let isWanted = [...drop.files.keys()].every((path) => IMAGE_NAME.test(path));
  for (const [path, file] of drop.files) {
    const whole = drop.folder ? `${drop.folder}/${path}` : path;
    const namesakes = missing.filter((wanted) => nameOf(wanted) === nameOf(path));
    const place = namesakes.find((wanted) => `/${wanted}`.endsWith(`/${whole}`)) ?? namesakes.at(0);
    if (!place && MODEL_NAME.test(path)) return undefined;
    isWanted ||= place !== undefined;
    files.set(place ?? pathFrom(missing[0], whole), file);
  }
  return isWanted ? { ...earlier, files } : undefined;
}
