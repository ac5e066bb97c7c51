// A frame says how an object's own coordinates change. Most objects have C and s, as the world has. But a camera
// has to go on looking along −z, so it has K, and a sprite's quad cannot be scaled, so it has no s.
//
// With frames P for the parent and F for the object, a local transform M becomes P·M·F⁻¹. Each F then cancels
// against the children's P, so any object can be animated and have children. Translation, rotation and scale
// still convert one by one, and as both frames mirror or neither does, no scale turns negative.
import type { Conversion } from '../core/conventions/conversion.js';
import { identity, type SignedPermutation } from '../core/conventions/signed-permutation.js';
import { multiplying, type Rule } from '../core/quantities/rule.js';
import * as quantities from '../core/quantities/table.js';
import type { SceneObject } from './object-like.js';

interface Coordinates {
  readonly axes: SignedPermutation;
  readonly scale: number;
}

export interface Frame extends Coordinates {
  /** Its place among the three frames of a conversion. */
  readonly index: number;
}

/** The rules for the parts of a transform from one frame to another. */
export interface TransformRules {
  readonly position: Rule;
  readonly quaternion: Rule;
  readonly scale: Rule;
  readonly matrix: Rule;
  /** Whether the two frames have the same axes. Only then is each of the Euler angles a converted old one. */
  readonly hasSameAxes: boolean;
}

/** How an object converts. Objects with the same frame, in parents with the same frame, share one. */
export interface Placing {
  readonly frame: Frame;
  /** Of its transform within its parent. */
  readonly local: TransformRules;
  /** Of `matrixWorld`. */
  readonly world: TransformRules;
}

/** In a column-major matrix, the numbers of its three axes. */
const MATRIX_AXES = [0, 1, 2, 4, 5, 6, 8, 9, 10];

export class Frames {
  readonly world: Frame;
  /** Of what faces along its own z axis. */
  readonly aimed: Frame;
  /** Of a quad whose size comes from its scale alone. */
  private readonly quad: Frame;
  /** By the index of the parent's frame, and then of the object's. */
  private readonly placings: Placing[][] = [[], [], []];

  constructor(readonly conversion: Conversion) {
    const { world, camera, scale } = conversion;
    this.world = { axes: world, scale, index: 0 };
    this.aimed = { axes: camera, scale, index: 1 };
    this.quad = { axes: camera, scale: 1, index: 2 };
  }

  of(object: SceneObject): Frame {
    if (object.isMesh) return this.world;
    if (object.isSprite || object.isCSS3DObject) {
      // Such a sprite has its size on the screen, which is to stay.
      const isScreenSized = [object.material].flat()[0]?.sizeAttenuation === false;
      return isScreenSized ? this.aimed : this.quad;
    }
    const isAimed = object.isCamera || object.isLight || object.panner || object.type === 'AudioListener';
    return isAimed ? this.aimed : this.world;
  }

  /** The conversion of what lies in a frame's own coordinates. */
  within({ axes, scale }: Coordinates): Conversion {
    return { ...this.conversion, world: axes, scale };
  }

  /** Of an object with the frame `inner`, in a parent with the frame `outer`. Equal frames give the same object. */
  placing(outer: Frame, inner: Frame): Placing {
    return this.placings[outer.index][inner.index] ?? this.addPlacing(outer, inner);
  }

  /** For a transform that takes coordinates in `inner` to those in `outer`. */
  between(outer: Frame, inner: Frame): TransformRules {
    return this.placing(outer, inner).local;
  }

  private addPlacing(outer: Frame, inner: Frame): Placing {
    const local = this.deriveRules(outer, inner);
    const placing = {
      frame: inner,
      local,
      world: outer === this.world ? local : this.between(this.world, inner),
    };
    this.placings[outer.index][inner.index] = placing;
    return placing;
  }

  private deriveRules(outer: Frame, inner: Frame): TransformRules {
    // The table's quantities for a camera's pose are those for any two sets of axes.
    const pose = { ...this.within(outer), camera: inner.axes };
    const stretch = outer.scale / inner.scale;
    const matrix = quantities.cameraToWorld.rule(pose);
    const stretchedAxes = multiplying(identity(16), stretch, MATRIX_AXES);
    return {
      position: quantities.position.rule(pose),
      quaternion: quantities.cameraRotation.rule(pose),
      scale: quantities.size.rule(this.within({ axes: inner.axes, scale: stretch })),
      matrix: { ...matrix, scalings: [...(matrix.scalings ?? []), ...(stretchedAxes.scalings ?? [])] },
      hasSameAxes: JSON.stringify(outer.axes) === JSON.stringify(inner.axes),
    };
  }
}
