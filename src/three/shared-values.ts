// A material or a clip that the rest of the scene uses too would change there, and convert again in a later call.
import type { TrackChange } from './clips.js';
import type { Edits } from './edits.js';
import { type Material, nameOf, type SceneObject, type TrackLike } from './object-like.js';
import type { SceneGraph } from './scene-graph.js';
import { readTrackPath, TrackTargets } from './track-targets.js';

export function checkSharedMaterials({ outsiders }: SceneGraph, { changed }: Edits): void {
  if (changed.size === 0) return;
  const changes = (material: Material | undefined): boolean =>
    changed.has(material) ||
    changed.has(material?.envMapRotation) ||
    Boolean(material?.clippingPlanes?.some((plane) => changed.has(plane) || changed.has(plane.normal)));
  for (const outsider of outsiders) {
    const { material } = outsider;
    if (!material || !(Array.isArray(material) ? material.some(changes) : changes(material as Material)))
      continue;
    throw new RangeError(
      `${nameOf(outsider)} is not below root, but shares a material or its clipping planes, which would change: ` +
        'convert an object that holds all their users, or give it material.clone().',
    );
  }
}

/** An object above the root may list a clip whose tracks move only what is below the root. */
export function checkSharedClips(graph: SceneGraph, changes: ReadonlyMap<TrackLike, TrackChange>): void {
  if (changes.size === 0) return;
  const targets = new TrackTargets();
  for (const outsider of graph.outsiders) {
    for (const clip of outsider.animations ?? []) {
      for (const track of clip.tracks) {
        if (!changes.get(track)?.rule) continue;
        const moved = targets.find(readTrackPath(track.name), outsider)?.owner as SceneObject | undefined;
        if (!moved?.isObject3D || graph.has(moved)) continue;
        throw new RangeError(
          `${nameOf(outsider)} is not below root, but shares the AnimationClip '${clip.name}', which would change: ` +
            'convert an object that holds all its users, or give it clip.clone().',
        );
      }
    }
  }
}
