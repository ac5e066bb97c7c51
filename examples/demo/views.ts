import { describeConversion, type PresetName, presets } from 'handedness';
import {
  Box3,
  DirectionalLight,
  GridHelper,
  Group,
  HemisphereLight,
  Matrix3,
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
import { fullBounds, mainBounds } from './bounds.js';
import { element } from './dom.js';

const KEY_ANGLE = Math.PI / 12;
const KEY_ZOOM = 0.85;

/** The two pictures, which share one camera. */
export class Views {
  readonly #camera = new PerspectiveCamera(30, 1, 0.05, 50);
  readonly #sides = [new Side('#before'), new Side('#after')];
  readonly #controls = orbitControls(this.#camera, element('#views'));
  readonly #native = element<HTMLInputElement>('#native');
  readonly canDraw = this.#sides.every((side) => side.canDraw);
  #conventions: (PresetName | undefined)[] = [];
  #nextFrame = 0;

  constructor() {
    this.#camera.position.set(1.15, 1.6, 3.1);
    this.#controls.addEventListener('change', () => this.#draw());
    this.#native.onchange = () => this.#frame();
    new ResizeObserver(() => this.#draw()).observe(element('#views'));
  }

  /** A side may lack a model that can be drawn, and under a mapping it has no convention. */
  show(models: (Object3D | undefined)[], conventions: (PresetName | undefined)[]): void {
    this.#conventions = conventions;
    for (const [index, side] of this.#sides.entries()) side.show(models[index], conventions[index]);
    this.#frame();
  }

  clear(): void {
    for (const side of this.#sides) side.clear();
    this.#draw();
  }

  /** Brings both sides into view, from the direction that the camera already has. */
  #frame(): void {
    const [from, to] = this.#conventions;
    const isNative = this.#native.checked && from !== undefined;
    element('#own').hidden = from === undefined;
    element('#viewpoint').textContent = explanation(isNative, from, to);
    const box = new Box3();
    for (const side of this.#sides) box.union(side.orient(isNative));
    if (!box.isEmpty()) {
      const { center, radius } = box.getBoundingSphere(new Sphere());
      const { target } = this.#controls;
      this.#camera.position
        .sub(target)
        .setLength(3.7 * radius)
        .add(center);
      target.copy(center);
      this.#controls.update();
    }
    this.#draw();
  }

  /** However often it is asked for, a frame is drawn once. */
  #draw(): void {
    cancelAnimationFrame(this.#nextFrame);
    this.#nextFrame = requestAnimationFrame(() => {
      for (const side of this.#sides) side.draw(this.#camera);
    });
  }
}

function explanation(isNative: boolean, from?: PresetName, to?: PresetName): string {
  if (isNative) return 'Each picture is as its own program shows it, so the two differ only in their axes.';
  const isMirrored = [from, to].some((convention) => convention && isLeftHanded(convention));
  return `Both pictures are as a y-up, right-handed viewer shows them${
    isMirrored ? ', so a left-handed model looks mirrored' : ''
  }.`;
}

function isLeftHanded(convention: PresetName): boolean {
  return describeConversion({ from: convention, to: 'gltf' }).mirrors;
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
  readonly #size: HTMLElement;
  readonly #axes: LabelledAxes;
  readonly #renderer: WebGLRenderer | undefined;
  readonly #scene = new Scene();
  /** Holds the model and the axes, and turns them into the viewer's convention. */
  readonly #content = new Group();
  /** Holds the model, and fits it to the axes. */
  readonly #holder = new Group();
  /** Those of the fitted model and the axes. */
  readonly #bounds = new Box3();
  /** Models to dispose of after the next frame, so that their successors can take over their shaders. */
  readonly #retired: Object3D[] = [];
  #convention: PresetName | undefined;

  constructor(figure: string) {
    this.#caption = element(`${figure} figcaption span`);
    this.#size = element(`${figure} figcaption small`);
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

  show(model: Object3D | undefined, convention: PresetName | undefined): void {
    this.clear();
    this.#convention = convention;
    if (convention) {
      this.#caption.textContent = `${convention}, ${isLeftHanded(convention) ? 'left' : 'right'}-handed`;
    }
    this.#size.textContent = model ? sizeOf(model) : 'cannot be drawn';
    if (!model || !this.canDraw) return;
    this.#axes.show(convention && presets[convention].axes);
    this.#fit(model);
  }

  clear(): void {
    this.#retired.push(...this.#holder.children);
    this.#holder.clear();
    this.#axes.hide();
    this.#bounds.makeEmpty();
    this.#caption.textContent = '';
    this.#size.textContent = '';
  }

  /** Returns the bounds that the model and the axes then have. */
  orient(isNative: boolean): Box3 {
    const { matrix } = describeConversion({ from: (isNative && this.#convention) || 'gltf', to: 'gltf' });
    this.#content.matrix.setFromMatrix3(new Matrix3().fromArray(matrix));
    this.#content.updateMatrixWorld(true);
    return this.#bounds.clone().applyMatrix4(this.#content.matrix);
  }

  draw(camera: PerspectiveCamera): void {
    if (!this.#renderer) return;
    const { clientWidth, clientHeight } = this.#renderer.domElement;
    camera.aspect = clientWidth / clientHeight;
    camera.zoom = Math.min(1, camera.aspect / 1.3);
    camera.updateProjectionMatrix();
    this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, devicePixelRatio);
    this.#renderer.render(this.#scene, camera);
    this.#axes.placeLabels(camera);
    for (const model of this.#retired.splice(0)) model.traverse(dispose);
  }

  /** Scales the model to the axes. One that lies far from its origin is brought to them. */
  #fit(model: Object3D): void {
    const box = mainBounds(model);
    const { center, radius } = box.getBoundingSphere(new Sphere());
    if (center.length() > 2 * radius) {
      model.position.sub(center);
      box.translate(center.negate());
    }
    const reach = box.max.clone().max(box.min.clone().negate()).length();
    const factor = reach > 0 ? 1.25 / reach : 1;
    this.#holder.add(model).scale.setScalar(factor);
    this.#bounds.set(box.min.multiplyScalar(factor), box.max.multiplyScalar(factor));
    this.#bounds.expandByPoint(new Vector3(0, 0, 0)).expandByPoint(new Vector3(1, 1, 1));
  }
}

/** Each picture is fitted to its frame, so only these numbers show a scale. */
function sizeOf(model: Object3D): string {
  const lengths = fullBounds(model).getSize(new Vector3()).toArray();
  return `size ${lengths.map((length) => length.toLocaleString(undefined, { maximumSignificantDigits: 3 })).join(' × ')}`;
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
