// The controls that say what to convert to. The page's address holds their state, so Back and a reload keep it.
import { describeConversion, type PresetName, presets } from 'handedness';
import { element } from './dom.js';
import { directionsOf } from './messages.js';

/** Options for `convertFiles`: `from` and `to`, or else `mapping`. */
export interface Choice {
  from?: PresetName;
  to?: PresetName;
  mapping?: string;
  scale?: number;
}

const form = element<HTMLFormElement>('#choice');
const method = element<HTMLSelectElement>('#method');
const from = element<HTMLSelectElement>('#from');
const to = element<HTMLSelectElement>('#to');
const mapping = element<HTMLInputElement>('#new-axes');
const scale = element<HTMLInputElement>('#scale');
const CONTROLS = [method, from, to, mapping, scale];

/** `onChange` hears whether the visitor is typing, and so may not have finished. */
export function setUpChoice(onChange: (isTyping: boolean) => void): void {
  for (const select of [from, to]) {
    select.append(
      ...Object.entries(presets).map(([name, { axes }]) => new Option(`${name} (${axes})`, name)),
    );
  }
  from.value = 'z-up';
  to.value = 'y-up';
  restoreFromAddress();
  explain();

  function change(isTyping: boolean): void {
    history.replaceState(null, '', `?${new URLSearchParams(CONTROLS.map(({ id, value }) => [id, value]))}`);
    explain();
    onChange(isTyping);
  }
  form.oninput = ({ target }) => change(target === mapping || target === scale);
  form.onsubmit = (event) => event.preventDefault();
  element('#swap').onclick = () => {
    [from.value, to.value] = [to.value, from.value];
    change(false);
  };
}

/** Throws, in words for the visitor, if a field cannot be used. */
export function readChoice(): Choice {
  const factor = scale.value === '' && !scale.validity.badInput ? 1 : scale.valueAsNumber;
  if (!(factor > 0)) throw new Error('The scale must be a number above 0, such as 0.01.');
  const others: Choice = factor === 1 ? {} : { scale: factor };
  if (method.value === 'conventions') {
    return { from: from.value as PresetName, to: to.value as PresetName, ...others };
  }
  const choice = { mapping: mapping.value.replace(/\s/g, ''), ...others };
  try {
    describeConversion(choice);
  } catch {
    throw new Error('The mapping must name x, y and z once each, such as x,z,-y.');
  }
  return choice;
}

function restoreFromAddress(): void {
  const saved = new URLSearchParams(location.search);
  for (const control of CONTROLS) {
    const initial = control.value;
    control.value = saved.get(control.id) ?? initial;
    // A list that is given a value which it lacks ends up with none.
    control.value ||= initial;
  }
}

function explain(): void {
  const isDirect = method.value === 'mapping';
  element('#pair').hidden = isDirect;
  element('#direct').hidden = !isDirect;
  const letters = new Set([from, to].map(({ value }) => presets[value as PresetName].axes));
  const meanings = Array.from(letters, (axes) => `${axes} is ${directionsOf(axes).join(', ')}`);
  element('#meaning').textContent = isDirect
    ? 'Give the new x, y and z in terms of the old: -x,y,z mirrors x, and x,z,-y stands a z-up model upright.'
    : `The letters say where +x, +y and +z point: ${meanings.join(', and ')}. Left and right are the model's own.`;
}
