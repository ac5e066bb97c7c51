import { Quaternion, Vector3 } from 'three';
import {
  applyInspections,
  formulaOf,
  fromConvention,
  mirrorNotice,
  readSettings,
  resetForNewModel,
  setUpChoice,
} from './choice.js';
import type { Converted, ModelInspection } from './convert.js';
import { element, save, showList, withText } from './dom.js';
import { type Drawing, hasShape, loadDrawing } from './drawing.js';
import { type Drop, listenForDrops, withMissingFiles } from './drop.js';
import { factsOf, importerNotice } from './facts.js';
import { inWorker } from './in-worker.js';
import {
  describeFailure,
  forVisitor,
  isCapture,
  listed,
  messageOf,
  missingFiles,
  printable,
  summaryOf,
  warningsOf,
} from './messages.js';
import { commandOf, downloadOf, type Result } from './output.js';
import { setUpRace } from './race.js';
import { Views } from './views.js';

/** The files that are open, with what is known of them, so that a change of the choice need not read them again. */
interface Opened {
  readonly drop: Drop;
  readonly inspections: readonly ModelInspection[];
  /** The paths of the files that its models lack. */
  missing: readonly string[];
  /** The last picture, and the models in it. */
  drawn?: { readonly inputs: string; readonly drawing: Drawing };
}

/** How long the visitor has to stop typing before a conversion starts. */
const TYPING_MILLISECONDS = 400;
const SAMPLE_TURN = new Quaternion().setFromAxisAngle(new Vector3(0, 0, 1), -Math.PI / 2);

const status = element('#status');
const download = element('#download');
const copy = element('#copy');
const drawnModel = element<HTMLSelectElement>('#model');
const views = new Views();

/** The visitor's files. With none, the page converts its sample. */
let visitorDrop: Promise<Drop> | undefined;
/** Absent until the files have been inspected. */
let opened: Opened | undefined;
/** The latest conversion, which gives nothing if it fails or is abandoned. */
let latest: Promise<Result | undefined>;
let running = new AbortController();

function open(drop?: Promise<Drop>): void {
  const earlier = opened;
  const opening = drop?.then((files) => {
    const whole = earlier && withMissingFiles(earlier.drop, earlier.missing, files);
    if (!whole && visitorDrop === opening) resetForNewModel();
    return whole ?? files;
  });
  visitorDrop = opening;
  opened = undefined;
  if (!drop) resetForNewModel(SAMPLE_TURN);
  drawnModel.replaceChildren();
  latest = convert();
}

async function convert(isTyping = false): Promise<Result | undefined> {
  // Nobody is waiting for the work at hand any more.
  running.abort();
  running = new AbortController();
  const { signal } = running;
  showStatus('busy', 'Converting…');
  try {
    if (isTyping) await new Promise((resolve) => setTimeout(resolve, TYPING_MILLISECONDS));
    const source = await inspected(signal);
    const { drop } = source;
    const settings = readSettings();
    showStatus('busy', `Converting ${drop.folder ?? listed([...drop.files.keys()])}…`);
    const converted = await inWorker('convert', [drop.files, settings.choice], signal);
    source.missing = missingFiles(converted);
    if (converted.reports.length === 0) {
      const [first, ...others] = converted.failures.map(describeFailure);
      showFailure(first, others);
      return undefined;
    }
    const result = { ...settings, drop, converted };
    offerModels(converted);
    await show(result, source, signal);
    return result;
  } catch (error) {
    if (!signal.aborted) showFailure(forVisitor(messageOf(error)));
    return undefined;
  }
}

/** The sample is made anew each time, in the convention that is chosen. */
async function inspected(signal: AbortSignal): Promise<Opened> {
  signal.throwIfAborted();
  if (visitorDrop && opened) return opened;
  const drop = await (visitorDrop ?? inWorker('sampleHand', [fromConvention()], signal));
  const inspections = await inWorker('inspect', [drop.files], signal);
  applyInspections(inspections);
  opened = { drop, inspections, missing: [] };
  return opened;
}

/** The parts of a capture share one space, so they are drawn together. Other models would hide each other. */
function offerModels({ reports }: Converted): void {
  const inputs = reports.filter(hasShape).map(({ input }) => input);
  const earlier = drawnModel.value;
  drawnModel.replaceChildren(
    ...(isCapture(reports) ? [new Option('all together', '')] : []),
    ...inputs.map((input) => new Option(printable(input), input)),
  );
  if (inputs.includes(earlier)) drawnModel.value = earlier;
  element('#drawn').hidden = inputs.length <= 1;
}

async function show(result: Result, source: Opened, signal: AbortSignal): Promise<void> {
  const { drop, choice, conventions, units, converted } = result;
  const { value } = drawnModel;
  const chosen = converted.reports.filter(({ input }) => value === '' || input === value);
  const reports = chosen.filter(hasShape);
  const inputs = reports.map(({ input }) => input).join('\0');
  const [before, after, inspectedAfter] = await Promise.all([
    source.drawn?.inputs === inputs ? source.drawn.drawing : loadDrawing(reports, drop.files, signal),
    loadDrawing(reports, converted.files, signal),
    inWorker('inspect', [converted.files], signal),
  ]);
  if (signal.aborted || value !== drawnModel.value) return;
  source.drawn = { inputs, drawing: before };
  const chosenInputs = new Set(chosen.map(({ input }) => input));
  const facts = [source.inspections, inspectedAfter].map((inspections, side) =>
    factsOf(
      inspections.filter(({ input }) => chosenInputs.has(input)),
      units?.[side],
    ),
  );
  views.show(
    [before, after].map((drawing, side) => ({ drawing, convention: conventions[side], facts: facts[side] })),
  );

  element('#mapping').textContent = formulaOf(choice);
  // Under a mapping, `from` says only how to draw.
  const notices = [mirrorNotice(result), choice.to ? importerNotice(inspectedAfter, choice.to) : ''];
  element('#notice').textContent = notices.join(' ').trim();
  showCommand(commandOf(result));
  showStatus(converted.failures.length > 0 ? 'incomplete' : 'done', summaryOf(converted));
  showList('#failures', converted.failures.map(describeFailure));
  const drawingNotes = views.canDraw ? [...before.notes, ...after.notes] : ['The pictures need WebGL.'];
  showList('#warnings', [...new Set(drawingNotes), ...warningsOf(drop, converted)]);
}

/** Each word is a box of its own, as a line would otherwise break after a flag's dashes. */
function showCommand(command: string): void {
  const words = command.split(/(?<= )/);
  element('#command').replaceChildren(...words.map((word) => withText('span', word)));
  element('#terminal').hidden = false;
  element('#sample-note').hidden = visitorDrop !== undefined;
  copy.textContent = 'Copy';
}

function showFailure(message: string, others: readonly string[] = []): void {
  views.clear();
  for (const part of ['#mapping', '#notice', '#warnings']) element(part).replaceChildren();
  element('#terminal').hidden = true;
  element('#drawn').hidden = true;
  showList('#failures', others);
  showStatus('failed', `Nothing was converted. ${message}`);
  status.scrollIntoView({ block: 'nearest' });
}

function showStatus(state: 'busy' | 'done' | 'incomplete' | 'failed', text: string): void {
  status.textContent = printable(text);
  status.dataset.state = state;
  // Not `disabled`, which would take the button out of the keyboard's reach.
  download.ariaDisabled = String(state === 'failed');
}

/** A button that is used during a conversion acts once that has ended. A double click counts as one. */
function onClickWithResult(button: HTMLElement, act: (result: Result) => unknown): void {
  let isPending = false;
  button.onclick = async ({ detail: clicks }) => {
    if (isPending || clicks > 1) return;
    isPending = true;
    try {
      const result = await latest;
      if (result) await act(result);
    } finally {
      isPending = false;
    }
  };
}

onClickWithResult(download, async (result) => {
  try {
    const file = await downloadOf(result);
    save(file.name, file);
  } catch (error) {
    showStatus('failed', `The download could not be packed: ${messageOf(error)}. Try the command line.`);
  }
});
onClickWithResult(element('#save-sample'), ({ drop }) => {
  for (const [name, file] of drop.files) save(name, file);
});
onClickWithResult(copy, async (result) => {
  try {
    await navigator.clipboard.writeText(commandOf(result));
    copy.textContent = 'Copied';
  } catch {
    // A page that is not served securely has no clipboard, so the visitor has to copy the text.
    getSelection()?.selectAllChildren(element('#command'));
  }
});
drawnModel.onchange = async () => {
  const { signal } = running;
  const result = await latest;
  try {
    if (result && opened) await show(result, opened, signal);
  } catch (error) {
    if (!signal.aborted) showFailure(messageOf(error));
  }
};
element('#sample').onclick = () => open();

listenForDrops(open);
setUpChoice((isTyping) => {
  latest = convert(isTyping);
});
setUpRace();
open();
