// A frame's worth of values, converted by `createConverter` and by the same signs written out.
import { createConverter } from 'handedness';
import { Object3D, Vector3 } from 'three';

export const VALUES_PER_FRAME = 1000;

export interface ValueCase {
  byConverter(): void;
  byHand(): void;
  /** The numbers that either of those has written. */
  results(): number[];
  clear(): void;
}

const list = <Item>(make: (index: number) => Item): Item[] =>
  Array.from({ length: VALUES_PER_FRAME }, (_, index) => make(index));
const vector = (index: number) => ({ x: index + 0.25, y: index + 0.5, z: index + 0.75 });
const quaternion = (index: number) => {
  const [sine, cosine] = [Math.sin(index + 1), Math.cos(index + 1)];
  return { x: 0.6 * sine, y: 0.8 * sine, z: 0.6 * cosine, w: 0.8 * cosine };
};

const unity = createConverter({ from: 'unity', to: 'threejs' });
const unreal = createConverter({ from: 'unreal', to: 'threejs', scale: 0.01 });
const px4 = createConverter({ from: 'ned', to: { axes: 'RFU', camera: 'FLU' } });

/** `results` and `clear` for outputs whose own values are all numbers. */
function plainOutputs(outs: readonly object[]): Pick<ValueCase, 'results' | 'clear'> {
  return {
    results: () => outs.flatMap((out) => Object.values(out)),
    clear: () => {
      for (const out of outs) for (const key of Object.keys(out)) Reflect.set(out, key, 0.5);
    },
  };
}

export const VALUE_CASES: Record<string, () => ValueCase> = {
  'values/point/vector3': () => {
    const values = list(vector);
    const outs = list(() => new Vector3());
    return {
      ...plainOutputs(outs),
      byConverter() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) unity.point(values[index], outs[index]);
      },
      byHand() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) {
          const { x, y, z } = values[index];
          outs[index].set(-x, y, z);
        }
      },
    };
  },
  'values/point/scaled-array': () => {
    const values = list((index) => Object.values(vector(index)));
    const outs = list(() => [0.5, 0.5, 0.5]);
    return {
      ...plainOutputs(outs),
      byConverter() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) unreal.point(values[index], outs[index]);
      },
      byHand() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) {
          const value = values[index];
          const out = outs[index];
          out[0] = -0.01 * value[1];
          out[1] = 0.01 * value[2];
          out[2] = 0.01 * value[0];
        }
      },
    };
  },
  'values/rotation/object': () => {
    const values = list(quaternion);
    const outs = list(quaternion);
    return {
      ...plainOutputs(outs),
      byConverter() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) unity.rotation(values[index], outs[index]);
      },
      byHand() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) {
          const { x, y, z, w } = values[index];
          const out = outs[index];
          out.x = x;
          out.y = -y;
          out.z = -z;
          out.w = w;
        }
      },
    };
  },
  'values/camera-rotation/px4-attitude': () => {
    const values = list(quaternion);
    const outs = list(quaternion);
    return {
      ...plainOutputs(outs),
      byConverter() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) px4.cameraRotation(values[index], outs[index]);
      },
      byHand() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) {
          const { x, y, z, w } = values[index];
          const out = outs[index];
          out.x = Math.SQRT1_2 * (x + y);
          out.y = Math.SQRT1_2 * (x - y);
          out.z = Math.SQRT1_2 * (w - z);
          out.w = Math.SQRT1_2 * (w + z);
        }
      },
    };
  },
  'values/transform/object3d': () => {
    const values = list((index) => ({
      position: vector(index),
      rotation: quaternion(index),
      scale: vector(index),
    }));
    const objects = list(() => new Object3D());
    return {
      results: () => objects.flatMap((object) => [...object.position, ...object.quaternion, ...object.scale]),
      clear: () => {
        for (const object of objects) object.copy(new Object3D());
      },
      byConverter() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) {
          const { position, rotation, scale } = values[index];
          const object = objects[index];
          unity.point(position, object.position);
          unity.rotation(rotation, object.quaternion);
          unity.scale(scale, object.scale);
        }
      },
      byHand() {
        for (let index = 0; index < VALUES_PER_FRAME; index++) {
          const { position, rotation, scale } = values[index];
          const object = objects[index];
          object.position.set(-position.x, position.y, position.z);
          object.quaternion.set(rotation.x, -rotation.y, -rotation.z, rotation.w);
          object.scale.copy(scale);
        }
      },
    };
  },
};
