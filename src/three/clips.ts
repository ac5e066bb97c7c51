// Gives each track of a scene's clips the rule of the property that it animates.
import { wrongType } from '../core/checks/messages.js';
import { addToGroup } from '../core/mesh/groups.js';
import { applied, changesNothing, type Rule } from '../core/quantities/rule.js';
import * as quantities from '../core/quantities/table.js';
import { type Edits, MATRIX_KEYS, type Property, QUATERNION_KEYS, VECTOR_KEYS } from './edits.js';
import type { Frames } from './frames.js';
import { type ClipLike, nameOf, type SceneObject, type TrackLike } from './object-like.js';
import type { Placing, SceneGraph } from './scene-graph.js';
import { type TrackTarget, TrackTargets, withKey } from './track-targets.js';

/** three's `AdditiveAnimationBlendMode`. */
const ADDITIVE = 2501;

export interface TrackChange {
  /** What an error calls the track. */
  readonly name: string;
  /** For one value. A track that has to stay as it is has none. */
  readonly rule: Rule | undefined;
  /** A track of one coordinate goes to the axis that the coordinate goes to. */
  readonly trackName: string;
}

interface Context {
  readonly graph: SceneGraph;
  readonly frames: Frames;
  readonly edits: Edits;
}

/** `edits` has to know the scene's properties already. Without `animations`, the clips are the objects' own. */
export function planTracks(
  root: SceneObject,
  animations: unknown,
  context: Context,
): Map<TrackLike, TrackChange> {
  const clips = clipsWithPlayers(root, animations, context.graph);
  const targets = new TrackTargets();
  const changes = new Map<TrackLike, TrackChange>();
  for (const [clip, players] of clips) {
    for (const track of clip.tracks) {
      const name = `AnimationClip '${clip.name}', track '${track.name}'`;
      for (const player of players) {
        const target = targets.find(track.name, player) ?? targets.find(track.name, root);
        if (!target) continue;
        const change = changeOf(name, track, target, propertyAt(name, target, clip, context));
        checkAgrees(change, changes.get(track));
        changes.set(track, change);
      }
    }
  }
  // The others animate what is not being converted. They have to stay as they are, even if they share an array.
  for (const track of [...clips.keys()].flatMap((clip) => clip.tracks)) {
    if (!changes.has(track)) changes.set(track, { name: track.name, rule: undefined, trackName: track.name });
  }
  return changes;
}

/** Each clip, with the objects that it is played on: those that list it, or else the root. */
function clipsWithPlayers(
  root: SceneObject,
  animations: unknown,
  graph: SceneGraph,
): Map<ClipLike, SceneObject[]> {
  const listed = new Map<ClipLike, SceneObject[]>();
  for (const object of graph.keys()) {
    for (const clip of object.animations ?? []) addToGroup(listed, clip, object);
  }
  if (animations === undefined) return listed;
  if (!Array.isArray(animations)) {
    throw wrongType('animations', animations, 'pass an array of clips, such as gltf.animations');
  }
  const chosen = new Map<ClipLike, SceneObject[]>();
  for (const [index, clip] of animations.entries()) {
    if (!Array.isArray(clip?.tracks)) throw wrongType(`animations[${index}]`, clip, 'pass an AnimationClip');
    chosen.set(clip, listed.get(clip) ?? [root]);
  }
  return chosen;
}

function propertyAt(
  name: string,
  target: TrackTarget,
  clip: ClipLike,
  context: Context,
): Property | undefined {
  const { graph, frames, edits } = context;
  const { holder, key } = target;
  const object = target.owner as SceneObject;
  const placing = graph.get(object);
  if (placing) {
    const { local, frame } = placing;
    // An additive rotation follows the object's own, so it starts and ends in the object's frame.
    const { quaternion } = clip.blendMode === ADDITIVE ? frames.between(frame, frame) : local;
    if (holder === object.position) return { holder, keys: VECTOR_KEYS, rule: local.position };
    if (holder === object.quaternion) return { holder, keys: QUATERNION_KEYS, rule: quaternion };
    if (holder === object.scale) return { holder, keys: VECTOR_KEYS, rule: local.scale };
    if (holder === object.matrix.elements) return { holder, keys: MATRIX_KEYS, rule: local.matrix };
    if (holder === object.rotation) return planEulerAngles(name, object, placing, context);
    if (object.isLight && key === 'decay' && frames.conversion.scale !== 1) {
      throw new RangeError(
        `${name} changes how a scale affects the light's intensity: remove it, or leave scale out.`,
      );
    }
  }
  return edits.propertiesOf(holder).find(({ keys }) => key === undefined || keys.includes(key));
}

/** Each angle goes to the axis that its own goes to. So that they are applied as before, their order follows. */
function planEulerAngles(
  name: string,
  object: SceneObject,
  placing: Placing,
  { frames, edits }: Context,
): Property {
  if (!placing.local.hasSameAxes) {
    throw new RangeError(
      `${name} has Euler angles, which cannot be converted one by one for ${nameOf(object)}, as it or its parent ` +
        'is a camera, a light or a sprite: animate its quaternion instead.',
    );
  }
  const { rotation } = object;
  const rule = quantities.axialVector.rule(frames.within(placing.frame));
  const [x, y, z] = applied(rule, [rotation.x, rotation.y, rotation.z]);
  const order = [...rotation.order].map((axis) => 'XYZ'[rule.sources.indexOf('XYZ'.indexOf(axis))]).join('');
  edits.later(() => rotation.set(x, y, z, order));
  return { holder: rotation, keys: VECTOR_KEYS, rule };
}

function changeOf(
  name: string,
  track: TrackLike,
  { key }: TrackTarget,
  property: Property | undefined,
): TrackChange {
  const unchanged = { name, rule: undefined, trackName: track.name };
  if (!property || changesNothing(property.rule)) return unchanged;
  const { keys, rule } = property;
  // Tangents and additive values are differences, to which nothing may be added.
  if (rule.scalings?.some(({ addend }) => addend !== 0)) {
    throw new RangeError(`${name} cannot be mirrored: remove it, and make a new one afterwards.`);
  }
  if (key === undefined) return { ...unchanged, rule };
  const index = rule.sources.indexOf(keys.indexOf(key));
  if (index < 0) return unchanged;
  if (rule.mixes?.some(({ indices }) => indices.includes(index))) {
    throw new RangeError(
      `${name} has one number of a quaternion, which mixes with the others: animate all four.`,
    );
  }
  return { name, rule: ruleForOne(rule, index), trackName: withKey(track.name, key, keys[index]) };
}

/** What the rule does to the one number that lands at `index`. */
function ruleForOne({ signs, scalings = [] }: Rule, index: number): Rule {
  const own = scalings.filter((scaling) => scaling.index === index);
  return { sources: [0], signs: [signs[index]], scalings: own.map((scaling) => ({ ...scaling, index: 0 })) };
}

function checkAgrees(change: TrackChange, earlier: TrackChange | undefined): void {
  if (!earlier || (earlier.trackName === change.trackName && isSameRule(earlier.rule, change.rule))) return;
  throw new RangeError(
    `${change.name} is shared by objects or clips that convert differently, such as a camera and a mesh: ` +
      'give each its own clip.clone().',
  );
}

function isSameRule(a: Rule | undefined, b: Rule | undefined): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}
