// The controls that say how to convert. Those that outlast a model are saved in the URL, for Back and a reload.
import { describeConversion, type PresetName, presets } from 'handedness';
import { Matrix4, Quaternion, Vector3 } from 'three';
import {
  axesOf,
  type ConventionName,
  describeConvention,
  directionOfAxis,
  handednessOf,
  nearestAxis,
  toPicture,
  UP,
} from './conventions.js';
import type { ModelInspection } from './convert.js';
import { element } from './dom.js';
import { readScale } from './scale.js';

/** Options for `convertFiles`. */
export interface Choice {
  from?: ConventionName;
  to?: ConventionName;
  mapping?: string;
  rotation?: number[];
  up?: 'cameras';
  origin?: 'center';
  scale?: number;
}

/** What the controls say. The pairs are for before and after. */
export interface Settings {
  readonly choice: Choice;
  readonly conventions: readonly ConventionName[];
  readonly units?: readonly string[];
}

const DEFAULT_CONVENTION = 'y-up';

/** For a file that tells only which way is up. All are right-handed. */
const CONVENTION_BY_UP: Record<string, ConventionName> = {
  '+x': 'UFL',
  '-x': 'DBL',
  '+y': 'y-up',
  '-y': 'colmap',
  '+z': 'z-up',
  '-z': 'ned',
};

/** The axis in the picture about which each button makes a quarter turn. */
const TURN_AXES = { '#tip': '-x', '#roll': '-z', '#spin': '+y' };

const form = element<HTMLFormElement>('#choice');
const from = element<HTMLSelectElement>('#from');
const to = element<HTMLSelectElement>('#to');
const mapping = element<HTMLInputElement>('#new-axes');
const scale = element<HTMLInputElement>('#scale');
const top = element<HTMLSelectElement>('#top');
const level = element<HTMLInputElement>('#level');
const centre = element<HTMLInputElement>('#centre');
const SAVED_CONTROLS = [from, to, mapping, scale];

/** The visitor's own choice of `from`, which holds for files that declare nothing. */
let chosenFrom: string;
/** How the model is turned from the first picture to the second. Being a rotation, it cannot mirror. */
const turn = new Quaternion();
const firstTurn = new Quaternion();

/** `onChange` hears whether the visitor is typing, and so may not have finished. */
export function setUpChoice(onChange: (isTyping: boolean) => void): void {
  for (const select of [from, to]) {
    select.prepend(...(Object.keys(presets) as PresetName[]).map(optionFor));
    select.value = DEFAULT_CONVENTION;
  }
  restoreFromAddress();
  chosenFrom = from.value;

  function change(isTyping = false): void {
    const values = SAVED_CONTROLS.map(({ id, value }) => [id, id === from.id ? chosenFrom : value]);
    history.replaceState(null, '', `?${new URLSearchParams(values)}`);
    showControls();
    onChange(isTyping);
  }
  function chooseFrom(): void {
    chosenFrom = from.value;
    // A turn that stood the model up in other axes would now tip it over.
    turn.copy(firstTurn);
  }
  form.oninput = ({ target }) => {
    if (target === from) chooseFrom();
    if (target === top) {
      turn.setFromUnitVectors(directionOfAxis(top.value).applyMatrix4(toPicture(fromConvention())), UP);
    }
    change(target === mapping || target === scale);
  };
  form.onsubmit = (event) => event.preventDefault();
  element('#swap').onclick = () => {
    [from.value, to.value] = [to.value, from.value];
    to.value ||= DEFAULT_CONVENTION;
    chooseFrom();
    change();
  };
  for (const [button, axis] of Object.entries(TURN_AXES)) {
    element(button).onclick = () => {
      turn.premultiply(new Quaternion().setFromAxisAngle(directionOfAxis(axis), Math.PI / 2));
      change();
    };
  }
}

/** Forgets what was set for the last model. `standingTurn` is for one that is known to lie on its side. */
export function resetForNewModel(standingTurn = new Quaternion()): void {
  from.value = chosenFrom;
  turn.copy(firstTurn.copy(standingTurn));
  level.checked = centre.checked = false;
  element('#levelling').hidden = true;
  showControls();
}

/** Starts from the axes that the files tell, and offers levelling if they have cameras. */
export function applyInspections(inspections: readonly ModelInspection[]): void {
  const found = declaredConvention(inspections) ?? conventionOfCameras(inspections);
  if (found) {
    if (![...from.options].some(({ value }) => value === found)) from.append(optionFor(found));
    from.value = found;
  }
  element('#levelling').hidden = !inspections.some(({ up }) => up);
  showControls();
}

export function fromConvention(): ConventionName {
  return from.value as ConventionName;
}

/** Throws, in words for the visitor, if a field cannot be used. */
export function readSettings(): Settings {
  const { factor, units } = readScale(scale.value);
  const isDirect = to.value === 'mapping';
  const conventions = [fromConvention(), isDirect ? fromConvention() : (to.value as PresetName)];
  const choice = isDirect ? readMapping() : turnedBetween(conventions[0], conventions[1]);
  if (centre.checked) choice.origin = 'center';
  if (factor !== 1) choice.scale = factor;
  return { choice, conventions, units };
}

/** Such as `(x, y, z) -> (x, z, -y)`, or '' for a choice that does more than such a formula says. */
export function formulaOf({ rotation, up, origin, ...unplaced }: Choice): string {
  if (rotation || up || origin) return '';
  const { mapping } = describeConversion(unplaced);
  return mapping.endsWith('-> (x, y, z)') ? 'no change yet' : mapping;
}

/** What the visitor has to know if the choice mirrors, and otherwise ''. */
export function mirrorNotice({ choice: { mapping }, conventions: [from, to] }: Settings): string {
  if (!describeConversion(mapping ? { mapping } : { from, to }).mirrors) return '';
  if (!mapping) {
    return (
      `This mirrors the coordinates, as ${from} is ${handednessOf(from)} and ${to} is not. ` +
      `The result is a mirror image in any program that reads it as ${handednessOf(from)}.`
    );
  }
  const turning = /^[-−]/.test(mapping) ? mapping.slice(1) : mapping.replace(/^\+?/, '-');
  return `This mapping mirrors the model: a right hand becomes a left hand. ${turning} would not.`;
}

/** Gives nothing if the files disagree, or if the visitor's choice fits them. */
function declaredConvention(inspections: readonly ModelInspection[]): ConventionName | undefined {
  const [declared, ...others] = new Set(
    inspections.flatMap(
      ({ declared: { axes, up = '' } = {} }) => axes ?? CONVENTION_BY_UP[up.padStart(2, '+')] ?? [],
    ),
  );
  if (!declared || others.length > 0) return undefined;
  const fits = inspections.some((inspection) => inspection.declared?.axes)
    ? axesOf(declared) === axesOf(fromConvention())
    : describeConvention(declared) === describeConvention(fromConvention());
  return fits ? undefined : declared;
}

/** Cameras may have looked straight down, so their up never overrides the visitor's choice. */
function conventionOfCameras(inspections: readonly ModelInspection[]): ConventionName | undefined {
  const lists = inspections.filter(({ up }) => up);
  // Where nerfstudio's poses come with their COLMAP model, `from` has to describe the poses.
  const { up } = lists.find(({ format }) => format === 'nerf') ?? lists.at(0) ?? {};
  return up && chosenFrom === DEFAULT_CONVENTION
    ? CONVENTION_BY_UP[nearestAxis(new Vector3(...up))]
    : undefined;
}

function readMapping(): Choice {
  const text = mapping.value.replace(/\s/g, '').toLowerCase();
  const letters = text.split(',').map((term) => term.replace(/^[-−+]/, ''));
  if (letters.sort().join() === 'x,y,z') return { mapping: text };
  throw new Error('The mapping must name x, y and z once each, such as x,z,-y.');
}

function turnedBetween(from: ConventionName, to: ConventionName): Choice {
  if (level.checked) return { from, to, up: 'cameras' };
  if (turn.angleTo(new Quaternion()) < 1) return { from, to };
  const inOutputAxes = toPicture(to)
    .transpose()
    .multiply(new Matrix4().makeRotationFromQuaternion(turn))
    .multiply(toPicture(to));
  // Within one convention a mapping says the same, and is easier to read.
  if (from === to) {
    const transposed = inOutputAxes.transpose();
    const rows = [0, 1, 2].map((row) => new Vector3().setFromMatrixColumn(transposed, row));
    return { mapping: rows.map(nearestAxis).join().replaceAll('+', '') };
  }
  // Quarter turns give components that are 0 or all of one size, and a rotation may have any length.
  const components = new Quaternion().setFromRotationMatrix(inOutputAxes).toArray();
  return { from, to, rotation: components.map((value) => Math.sign(Math.round(2 * value)) + 0) };
}

function optionFor(convention: ConventionName): HTMLOptionElement {
  return new Option(`${convention} (${describeConvention(convention)})`, convention);
}

function restoreFromAddress(): void {
  const saved = new URLSearchParams(location.search);
  for (const control of SAVED_CONTROLS) {
    const initial = control.value;
    control.value = saved.get(control.id) ?? initial;
    // A list that is given a value which it lacks ends up with none.
    control.value ||= initial;
  }
}

function showControls(): void {
  const isDirect = to.value === 'mapping';
  element('#direct').hidden = !isDirect;
  element('#standing').hidden = isDirect;
  element<HTMLButtonElement>('#swap').disabled = isDirect;
  element<HTMLFieldSetElement>('#standing').disabled = level.checked;
  level.disabled = isDirect;
  const topInPicture = UP.clone().applyQuaternion(turn.clone().invert());
  top.value = nearestAxis(topInPicture.applyMatrix4(toPicture(fromConvention()).transpose()));
}
