import { describeConversion } from 'handedness';
import { readChoice, setUpChoice } from './choice.js';
import type { Converted, ConvertRequest, ConvertResponse } from './convert-worker.js';
import { element, save, withText } from './dom.js';
import { type Drop, listenForDrops } from './drop.js';
import { hasShape, loadModels } from './loaders/load-models.js';
import { forVisitor, isCapture, listed, messageOf, summaryOf, warningsOf } from './messages.js';
import { commandOf, downloadOf, type Result } from './output.js';
import { setUpRace } from './race.js';
import { sampleHand } from './sample-hand.js';
import { Views } from './views.js';

/** How long the visitor has to stop typing before a conversion starts. */
const TYPING_MILLISECONDS = 400;

const status = element('#status');
const download = element('#download');
const copy = element('#copy');
const drawnModel = element<HTMLSelectElement>('#model');
const views = new Views();

/** The visitor's files. With none, the page converts its sample. */
let brought: Promise<Drop> | undefined;
/** The latest conversion, which gives nothing if it fails or is abandoned. */
let latest: Promise<Result | undefined>;
let running = new AbortController();

/** Abandons the work at hand, whose result nobody is waiting for any more. */
function restart(): AbortSignal {
  running.abort();
  running = new AbortController();
  return running.signal;
}

async function convert(isTyping = false): Promise<Result | undefined> {
  const signal = restart();
  showStatus('busy', 'Converting…');
  try {
    if (isTyping) await new Promise((resolve) => setTimeout(resolve, TYPING_MILLISECONDS));
    const choice = readChoice();
    const drop = (await brought) ?? sampleHand(choice.from);
    signal.throwIfAborted();
    showStatus('busy', `Converting ${drop.folder ?? listed([...drop.files.keys()])}…`);
    const converted = await convertInWorker({ files: drop.files, choice }, signal);
    const result = { drop, choice, converted };
    offerModels(converted);
    await show(result, signal);
    return result;
  } catch (error) {
    if (!signal.aborted) showFailure(error);
    return undefined;
  }
}

function convertInWorker(request: ConvertRequest, signal: AbortSignal): Promise<Converted> {
  const worker = new Worker(new URL('./convert-worker.ts', import.meta.url), { type: 'module' });
  worker.postMessage(request);
  return new Promise((resolve, reject) => {
    signal.onabort = () => {
      worker.terminate();
      reject(signal.reason);
    };
    worker.onerror = () => reject(new Error('The conversion stopped before its end. Try the command line.'));
    worker.onmessage = ({ data }: MessageEvent<ConvertResponse>) =>
      'error' in data ? reject(new Error(data.error)) : resolve(data);
  });
}

/** The parts of a capture share one space, so they are drawn together. Other models would hide each other. */
function offerModels({ reports }: Converted): void {
  const inputs = reports.filter(hasShape).map(({ input }) => input);
  const earlier = drawnModel.value;
  drawnModel.replaceChildren(
    ...(isCapture(reports) ? [new Option('all together', '')] : []),
    ...inputs.map((input) => new Option(input, input)),
  );
  if (inputs.includes(earlier)) drawnModel.value = earlier;
  element('#drawn').hidden = inputs.length <= 1;
}

async function show(result: Result, signal: AbortSignal): Promise<void> {
  const { drop, choice, converted } = result;
  const { value } = drawnModel;
  const reports = converted.reports.filter(hasShape).filter(({ input }) => value === '' || input === value);
  const [before, after] = await Promise.all([drop, converted].map(({ files }) => loadModels(reports, files)));
  if (signal.aborted || value !== drawnModel.value) return;
  const drawingNotes = views.canDraw ? [...before.notes, ...after.notes] : ['The pictures need WebGL.'];
  views.show([before.model, after.model], [choice.from, choice.to]);
  element('#mapping').textContent = describeConversion(choice).mapping;
  showCommand(commandOf(result));
  element('#terminal').hidden = false;
  element('#sample-note').hidden = brought !== undefined;
  copy.textContent = 'Copy';
  showStatus('done', summaryOf(converted));
  showWarnings([...new Set(drawingNotes), ...warningsOf(drop, converted)]);
}

/** Each word is a box of its own, as a line would otherwise break after a flag's dashes. */
function showCommand(command: string): void {
  const words = command.split(/(?<= )/);
  element('#command').replaceChildren(...words.map((word) => withText('span', word)));
}

function showFailure(error: unknown): void {
  views.clear();
  element('#mapping').textContent = '';
  element('#terminal').hidden = true;
  element('#drawn').hidden = true;
  showWarnings([]);
  showStatus('failed', `Nothing was converted. ${forVisitor(messageOf(error))}`);
  status.scrollIntoView({ block: 'nearest' });
}

function showStatus(state: 'busy' | 'done' | 'failed', text: string): void {
  status.textContent = text;
  status.dataset.state = state;
  // Not `disabled`, which would take the button out of the keyboard's reach.
  download.ariaDisabled = String(state === 'failed');
}

function showWarnings(warnings: readonly string[]): void {
  element('#warnings').replaceChildren(...warnings.map((warning) => withText('li', warning)));
}

function open(drop?: Promise<Drop>): void {
  brought = drop;
  drawnModel.replaceChildren();
  latest = convert();
}

/** A control that is used during a conversion acts once that has ended. */
function withResult(act: (result: Result) => unknown): () => Promise<void> {
  return async () => {
    const result = await latest;
    if (result) await act(result);
  };
}

download.onclick = withResult(async (result) => {
  try {
    const file = await downloadOf(result);
    save(file.name, file);
  } catch (error) {
    showStatus('failed', `The download could not be packed: ${messageOf(error)}. Try the command line.`);
  }
});
drawnModel.onchange = withResult((result) => show(result, running.signal));
element('#save-sample').onclick = withResult(({ drop }) => {
  for (const [name, file] of drop.files) save(name, file);
});
copy.onclick = withResult(async (result) => {
  try {
    await navigator.clipboard.writeText(commandOf(result));
    copy.textContent = 'Copied';
  } catch {
    // A page that is not served securely has no clipboard, so the visitor has to copy the text.
    getSelection()?.selectAllChildren(element('#command'));
  }
});
element('#sample').onclick = () => open();

listenForDrops(open);
setUpChoice((isTyping) => {
  latest = convert(isTyping);
});
setUpRace();
open();
