import { describeConversion } from 'handedness';
import { convertGeometry } from 'handedness/three';
import {
  BufferAttribute,
  type BufferGeometry,
  CapsuleGeometry,
  Color,
  CylinderGeometry,
  Group,
  Mesh,
  Quaternion,
  TorusGeometry,
  Vector3,
} from 'three';
import { PLYExporter } from 'three/addons/exporters/PLYExporter.js';
import { RoundedBoxGeometry } from 'three/addons/geometries/RoundedBoxGeometry.js';
import type { ConventionName } from './conventions.js';
import type { Drop } from './drop.js';

type Point = [x: number, y: number, z: number];

/** Where each finger leaves the palm along x, and its length. */
const FINGERS = [
  [-0.345, 0.66],
  [-0.115, 0.86],
  [0.115, 0.95],
  [0.345, 0.85],
];
const ORIGIN_TO_WRIST: Point = [0.8, 0, 0];

/** A right hand with an R on its palm, lying on its side, as a PLY file in this convention. */
export function sampleHand(convention: ConventionName): Drop {
  const pair = { from: 'gltf', to: convention } as const;
  const winding = describeConversion(pair).mirrors ? 'reverse' : 'keep';
  const hand = new Group();
  // The parts are built in glTF's convention: the palm faces +z, and the thumb is at +x.
  function add(colour: string, parts: BufferGeometry[]): void {
    for (const part of parts) {
      convertGeometry(part.translate(...ORIGIN_TO_WRIST).rotateZ(Math.PI / 2), {
        ...pair,
        winding,
        topology: 'triangle-list',
      });
      hand.add(new Mesh(painted(part, colour)));
    }
  }
  add('#dfe4ee', [
    new CylinderGeometry(0.27, 0.29, 0.5, 40).scale(1, 1, 0.55).translate(0, 0.3, 0),
    new RoundedBoxGeometry(0.94, 1, 0.32, 6, 0.16).translate(0, 0.92, 0),
    ...FINGERS.flatMap(([x, length]) =>
      rods(0.105, [x, 1.27, 0], [1.22 * x, 1.27 + 0.55 * length, 0.04], [1.4 * x, 1.27 + length, 0.2]),
    ),
    ...rods(0.125, [0.3, 0.62, 0.02], [0.68, 0.88, 0.12], [0.9, 1.2, 0.2]),
  ]);
  add('#ff9d2e', [
    new CylinderGeometry(0.36, 0.38, 0.22, 40).scale(1, 1, 0.62).translate(0, 0.11, 0),
    ...letterR().map((part) => part.translate(-0.02, 0.94, 0.17)),
  ]);
  const bytes = new PLYExporter().parse(hand, () => {}, { binary: true });
  return { files: new Map([['right-hand.ply', new Blob([bytes as ArrayBuffer])]]) };
}

function letterR(): BufferGeometry[] {
  const radius = 0.042;
  return [
    ...rods(radius, [-0.14, -0.26, 0], [-0.14, 0.26, 0], [0.02, 0.26, 0]),
    new TorusGeometry(0.135, radius, 12, 20, Math.PI).rotateZ(-Math.PI / 2).translate(0.02, 0.125, 0),
    ...rods(radius, [-0.14, -0.01, 0], [0.02, -0.01, 0], [0.17, -0.26, 0]),
  ];
}

/** A capsule from each joint to the next. */
function rods(radius: number, ...joints: Point[]): BufferGeometry[] {
  return joints.slice(1).map((end, index) => {
    const along = new Vector3(...end).sub(new Vector3(...joints[index]));
    const length = along.length();
    return new CapsuleGeometry(radius, length, 8, 20)
      .translate(0, length / 2, 0)
      .applyQuaternion(new Quaternion().setFromUnitVectors(new Vector3(0, 1, 0), along.normalize()))
      .translate(...joints[index]);
  });
}

function painted(geometry: BufferGeometry, colour: string): BufferGeometry {
  const rgb = new Color(colour).toArray();
  const colours = Float32Array.from(
    { length: 3 * geometry.attributes.position.count },
    (_, at) => rgb[at % 3],
  );
  return geometry.deleteAttribute('uv').setAttribute('color', new BufferAttribute(colours, 3));
}
