import {
  Box3,
  DirectionalLight,
  GridHelper,
  Group,
  HemisphereLight,
  type Mesh,
  type Object3D,
  PerspectiveCamera,
  Scene,
  Sphere,
  Texture,
  Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { LabelledAxes } from './axes.js';
import { type ConventionName, handednessOf, toPicture } from './conventions.js';
import { element, withText } from './dom.js';
import type { Drawing } from './drawing.js';
import type { Fact } from './facts.js';

interface SideContent {
  readonly drawing: Drawing;
  readonly convention: ConventionName;
  readonly facts: readonly Fact[];
}

const KEY_ANGLE = Math.PI / 12;
const KEY_ZOOM = 0.85;

/** The two pictures, which share one camera. */
export class Views {
  readonly #camera = new PerspectiveCamera(30, 1, 0.05, 50);
  readonly #sides = [new Side('#before'), new Side('#after')];
  readonly #controls = orbitControls(this.#camera, element('#views'));
  readonly canDraw = this.#sides.every((side) => side.canDraw);
  #nextFrame = 0;

  constructor() {
    this.#camera.position.set(1.15, 1.6, 3.1);
    this.#controls.addEventListener('change', () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(element('#views'));
  }

  /** Takes the side before the conversion, and the side after it. */
  show(contents: readonly SideContent[]): void {
    const box = new Box3();
    for (const [index, side] of this.#sides.entries()) box.union(side.show(contents[index]));
    if (!box.isEmpty()) this.#frame(box);
    this.#draw();
  }

  clear(): void {
    for (const side of this.#sides) side.clear();
    this.#draw();
  }

  /** Brings `box` into view, from the direction that the camera already has. */
  #frame(box: Box3): void {
    const { center, radius } = box.getBoundingSphere(new Sphere());
    const { target } = this.#controls;
    this.#camera.position
      .sub(target)
      .setLength(3.45 * radius)
      .add(center);
    target.copy(center);
    this.#controls.update();
  }

  /** However often it is asked for, a frame is drawn once. */
  #draw(): void {
    cancelAnimationFrame(this.#nextFrame);
    this.#nextFrame = requestAnimationFrame(() => {
      for (const side of this.#sides) side.draw(this.#camera);
    });
  }
}

/** Controls that the keyboard can work, and that leave the wheel and a vertical swipe to scroll the page. */
function orbitControls(camera: PerspectiveCamera, surface: HTMLElement): OrbitControls {
  const controls = new OrbitControls(camera, surface);
  surface.style.touchAction = 'pan-y';
  // A pinch on a trackpad arrives as the wheel with Ctrl.
  surface.addEventListener('wheel', (event) => event.ctrlKey || event.stopPropagation(), { capture: true });
  // A swipe moves a little before the browser takes it over, which must not tilt the camera.
  surface.onpointerdown = ({ pointerType }) => {
    if (pointerType === 'touch') controls.minPolarAngle = controls.maxPolarAngle = controls.getPolarAngle();
  };
  controls.addEventListener('end', () =>
    Object.assign(controls, { minPolarAngle: 0, maxPolarAngle: Math.PI }),
  );
  const keys: Record<string, () => void> = {
    ArrowLeft: () => controls.rotateLeft(-KEY_ANGLE),
    ArrowRight: () => controls.rotateLeft(KEY_ANGLE),
    ArrowUp: () => controls.rotateUp(-KEY_ANGLE),
    ArrowDown: () => controls.rotateUp(KEY_ANGLE),
    '+': () => controls.dollyIn(KEY_ZOOM),
    '=': () => controls.dollyIn(KEY_ZOOM),
    '-': () => controls.dollyOut(KEY_ZOOM),
  };
  surface.onkeydown = (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || !keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  };
  return controls;
}

class Side {
  readonly #caption: HTMLElement;
  readonly #facts: HTMLElement;
  readonly #axes: LabelledAxes;
  readonly #renderer: WebGLRenderer | undefined;
  readonly #scene = new Scene();
  /** Holds the model and the axes, and stands them as their own program would. */
  readonly #content = new Group();
  /** Holds the model, and fits it to the axes. */
  readonly #holder = new Group();
  /** Models to dispose of after the next frame, so that their successors can take over their shaders. */
  readonly #retired: Object3D[] = [];

  constructor(figure: string) {
    this.#caption = element(`${figure} figcaption span`);
    this.#facts = element(`${figure} dl`);
    this.#axes = new LabelledAxes(element(`${figure} .picture`));
    this.#renderer = tryRenderer(element(`${figure} canvas`));
    const sun = new DirectionalLight('#fff4e2', 2);
    sun.position.set(1.5, 2.5, 3);
    this.#content.add(this.#holder, this.#axes.arrows).matrixAutoUpdate = false;
    const floor = new GridHelper(2, 10, '#3a4459', '#2b3343').translateY(-0.002);
    this.#scene.add(this.#content, floor, sun, new HemisphereLight('#dbe6ff', '#6b6370', 1.2));
    this.clear();
  }

  get canDraw(): boolean {
    return this.#renderer !== undefined;
  }

  /** Returns the bounds that the model and the axes have in the picture. */
  show({ drawing, convention, facts }: SideContent): Box3 {
    this.clear();
    this.#caption.textContent = `${convention}, ${handednessOf(convention)}`;
    this.#facts.replaceChildren(
      ...facts.flatMap(([name, fact]) => [withText('dt', name), withText('dd', fact)]),
    );
    if (drawing.bounds.isEmpty() || !this.canDraw) return new Box3();
    this.#axes.show(convention);
    this.#content.matrix.copy(toPicture(convention));
    this.#content.matrixWorldNeedsUpdate = true;
    return this.#fit(drawing).applyMatrix4(this.#content.matrix);
  }

  clear(): void {
    this.#retired.push(...this.#holder.children);
    this.#holder.clear();
    this.#axes.hide();
    this.#caption.textContent = '';
    this.#facts.replaceChildren();
  }

  draw(camera: PerspectiveCamera): void {
    if (!this.#renderer) return;
    const { clientWidth, clientHeight } = this.#renderer.domElement;
    camera.aspect = clientWidth / clientHeight;
    camera.zoom = Math.min(1, camera.aspect / 1.1);
    camera.updateProjectionMatrix();
    this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, devicePixelRatio);
    this.#renderer.render(this.#scene, camera);
    this.#axes.placeLabels(camera);
    for (const model of this.#retired.splice(0)) if (!model.parent) model.traverse(dispose);
  }

  /** Scales the model to the axes, and returns the bounds of both. One far from its origin is brought to them. */
  #fit({ model, bounds }: Drawing): Box3 {
    const { center, radius } = bounds.getBoundingSphere(new Sphere());
    model.position.copy(center.length() > 2 * radius ? center.negate() : new Vector3());
    const box = bounds.clone().translate(model.position);
    const reach = box.max.clone().max(box.min.clone().negate()).length();
    const factor = reach > 0 ? 1.25 / reach : 1;
    this.#holder.add(model).scale.setScalar(factor);
    box.set(box.min.multiplyScalar(factor), box.max.multiplyScalar(factor));
    return box.expandByPoint(new Vector3(0, 0, 0)).expandByPoint(new Vector3(1, 1, 1));
  }
}

/** Without WebGL the page still converts. */
function tryRenderer(canvas: HTMLCanvasElement): WebGLRenderer | undefined {
  try {
    return new WebGLRenderer({ canvas, antialias: true, alpha: true });
  } catch {
    return undefined;
  }
}

function dispose(object: Object3D): void {
  const { geometry, material = [] } = object as Partial<Mesh>;
  geometry?.dispose();
  for (const each of [material].flat()) {
    for (const value of Object.values(each)) if (value instanceof Texture) value.dispose();
    each.dispose();
  }
}
