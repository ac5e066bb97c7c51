import { element } from './dom.js';
import type { RaceResponse, RaceRow } from './race-worker.js';

export function setUpRace(): void {
  const button = element<HTMLButtonElement>('#race');
  const bars = element('#bars');
  button.onclick = () => {
    if (button.ariaDisabled === 'true') return;
    // Not `disabled`, which would take the focus from the button.
    button.ariaDisabled = 'true';
    bars.replaceChildren('Measuring…');
    const worker = new Worker(new URL('./race-worker.ts', import.meta.url), { type: 'module' });
    const finish = (response: RaceResponse): void => {
      worker.terminate();
      button.ariaDisabled = 'false';
      if ('rows' in response) bars.replaceChildren(...chart(response.rows));
      else bars.replaceChildren(`The kernel cannot run here: ${response.error}`);
    };
    worker.onmessage = ({ data }) => finish(data);
    worker.onerror = ({ message }) => finish({ error: message });
  };
}

function chart(rows: RaceRow[]): HTMLElement[] {
  const fastest = Math.max(...rows.flatMap(({ kernel, js }) => [kernel, js]));
  const bar = (backend: string, speed: number): HTMLElement => {
    const made = div(`${backend} ${speed.toFixed(1)} GB/s`);
    made.className = `bar ${backend.toLowerCase()}`;
    made.style.setProperty('--share', String(speed / fastest));
    return made;
  };
  return rows.flatMap(({ name, kernel, js }) => [div(name), div(bar('Kernel', kernel), bar('JS', js))]);
}

function div(...children: (Node | string)[]): HTMLElement {
  const made = document.createElement('div');
  made.append(...children);
  return made;
}
