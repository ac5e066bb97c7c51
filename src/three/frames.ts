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
  /** 0, 1 or 2: a conversion has three frames. */
  readonly index: number;
}

/** The rules for the parts of a transform from one frame to another. */
export interface TransformRules {
  readonly position: Rule;
  readonly quaternion: Rule;
  readonly scale: Rule;
  readonly matrix: Rule;
  /** Whether the two frames have the same axes. Only then do Euler angles convert one by one. */
  readonly hasSameAxes: boolean;
}

/** How an object converts. Objects with the same frame, in parents with the same frame, share one. */
export interface ObjectRules {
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
  /** For cameras, lights and audio, which face along their own z axis. */
  readonly aimed: Frame;
  /** For sprites, whose size comes from their scale alone. */
  private readonly quad: Frame;
  /** By the index of the parent's frame, and then of the object's. */
  private readonly cachedRules: ObjectRules[][] = [[], [], []];

  constructor(readonly conversion: Conversion) {
    const { world, camera, scale } = conversion;
    this.world = { axes: world, scale, index: 0 };
    this.aimed = { axes: camera, scale, index: 1 };
    this.quad = { axes: camera, scale: 1, index: 2 };
  }

  of(object: SceneObject): Frame {
    if (object.isMesh) return this.world;
    if (object.isSprite || object.isCSS3DObject) {
      // A sprite that is sized on the screen keeps that size.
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

  /** For an object with the frame `inner`, in a parent with the frame `outer`. The result is cached. */
  rulesFor(outer: Frame, inner: Frame): ObjectRules {
    return this.cachedRules[outer.index][inner.index] ?? this.addRules(outer, inner);
  }

  /** For a transform that takes coordinates in `inner` to those in `outer`. */
  between(outer: Frame, inner: Frame): TransformRules {
    return this.rulesFor(outer, inner).local;
  }

  private addRules(outer: Frame, inner: Frame): ObjectRules {
    const local = this.deriveRules(outer, inner);
    const rules = {
      frame: inner,
      local,
      world: outer === this.world ? local : this.between(this.world, inner),
    };
    this.cachedRules[outer.index][inner.index] = rules;
    return rules;
  }

  private deriveRules(outer: Frame, inner: Frame): TransformRules {
    // A camera's pose maps one set of axes to another, so its quantities serve any two frames.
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
