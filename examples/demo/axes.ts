import {
  type Camera,
  ConeGeometry,
  CylinderGeometry,
  Group,
  MathUtils,
  Mesh,
  MeshBasicMaterial,
  Vector3,
} from 'three';
import { axesOf, type ConventionName } from './conventions.js';

const COLOURS = ['#ff6b7a', '#62d98b', '#6aaeff'];
const VERTICALS: Record<string, string> = { U: ' up', D: ' down' };
/** The least distance from a label to the picture's edge, and to its arrow, in pixels. */
const MARGIN = 6;

/** Three arrows of length 1. Their labels are elements over the picture, so they stay sharp and inside it. */
export class LabelledAxes {
  readonly arrows = new Group().add(...COLOURS.map(arrow));
  readonly #labels = COLOURS.map(label);
  readonly #picture: HTMLElement;

  constructor(picture: HTMLElement) {
    this.#picture = picture;
    picture.append(...this.#labels);
  }

  /** Only up and down are named: a model's left is the visitor's right. */
  show(convention: ConventionName): void {
    this.arrows.visible = true;
    for (const [axis, label] of this.#labels.entries()) {
      label.textContent = `+${'xyz'[axis]}${VERTICALS[axesOf(convention)[axis]] ?? ''}`;
    }
  }

  hide(): void {
    this.arrows.visible = false;
    for (const label of this.#labels) label.textContent = '';
  }

  /** Puts each label beyond its arrow's tip, whichever way that points on the screen. */
  placeLabels(camera: Camera): void {
    const { clientWidth, clientHeight } = this.#picture;
    const inPixels = (point: Vector3): Vector3 => {
      const { x, y } = this.arrows.localToWorld(point).project(camera);
      return new Vector3(((1 + x) * clientWidth) / 2, ((1 - y) * clientHeight) / 2);
    };
    const origin = inPixels(new Vector3());
    for (const [axis, { offsetWidth, offsetHeight, style }] of this.#labels.entries()) {
      const tip = inPixels(new Vector3().setComponent(axis, 1));
      const outward = tip.clone().sub(origin).normalize();
      style.left = `${startOf(tip.x, outward.x, offsetWidth, clientWidth)}px`;
      style.top = `${startOf(tip.y, outward.y, offsetHeight, clientHeight)}px`;
    }
  }
}

/** Where a label of `size` starts, along a side of the picture that is `room` long. */
function startOf(tip: number, outward: number, size: number, room: number): number {
  const centre = tip + outward * (size / 2 + MARGIN);
  return MathUtils.clamp(centre - size / 2, MARGIN, room - size - MARGIN);
}

function arrow(color: string, axis: number): Group {
  const material = new MeshBasicMaterial({ color });
  const made = new Group().add(
    new Mesh(new CylinderGeometry(0.007, 0.007, 0.92).translate(0, 0.46, 0), material),
    new Mesh(new ConeGeometry(0.028, 0.09).translate(0, 0.955, 0), material),
  );
  made.quaternion.setFromUnitVectors(new Vector3(0, 1, 0), new Vector3().setComponent(axis, 1));
  return made;
}

function label(color: string): HTMLElement {
  const made = Object.assign(document.createElement('span'), { className: 'axis' });
  made.style.color = color;
  return made;
}
