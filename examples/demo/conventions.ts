// The pictures have glTF's axes: y is up, and z points at the visitor.
import { type Axes, describeConversion, type PresetName, presets } from 'handedness';
import { Matrix3, Matrix4, Vector3 } from 'three';

export type ConventionName = PresetName | Axes;

export const UP = new Vector3(0, 1, 0);

export function axesOf(convention: ConventionName): Axes {
  return convention in presets ? presets[convention as PresetName].axes : (convention as Axes);
}

/** Takes a convention's coordinates to where its own program would show them. */
export function toPicture(convention: ConventionName): Matrix4 {
  const { matrix } = describeConversion({ from: convention, to: 'gltf' });
  return new Matrix4().setFromMatrix3(new Matrix3().fromArray(matrix));
}

export function handednessOf(convention: ConventionName): string {
  return describeConversion({ from: convention, to: 'gltf' }).mirrors ? 'left-handed' : 'right-handed';
}

/** Such as `+z up, left-handed`. */
export function describeConvention(convention: ConventionName): string {
  const up = UP.clone().applyMatrix4(toPicture(convention).transpose());
  return `${nearestAxis(up)} up, ${handednessOf(convention)}`;
}

/** Such as `+x` or `-z`. */
export function nearestAxis(direction: Vector3): string {
  const sizes = direction.toArray().map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return `${direction.getComponent(axis) < 0 ? '-' : '+'}${'xyz'[axis]}`;
}

export function directionOfAxis([sign, letter]: string): Vector3 {
  return new Vector3().setComponent('xyz'.indexOf(letter), sign === '-' ? -1 : 1);
}
