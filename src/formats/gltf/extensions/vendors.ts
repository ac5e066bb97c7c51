// Smaller extensions by single vendors, whose texts are public.
import { identity } from '../../../core/conventions/signed-permutation.js';
import { multiplying } from '../../../core/quantities/rule.js';
import { bounds, direction, position, type Quantity } from '../../../core/quantities/table.js';
import type { FileTask } from '../../converter.js';
import { type ExtensionDescription, fieldsOf } from './description.js';
import { MIN_AND_MAX } from './notations.js';
import { valueAt } from './pointers.js';
import { changesAxes, changesUnits, changesUp, isNonZero } from './unconvertible.js';

const EDGES = '/meshes/*/primitives/*/extensions/EXT_mesh_primitive_edge_visibility';

/** A point in the model's units, but in axes of its own. */
const FOREIGN_POINT: Quantity = {
  name: 'foreignPoint',
  length: 3,
  rule: ({ scale }) => multiplying(identity(3), scale),
};

export const VENDOR_EXTENSIONS: Record<string, ExtensionDescription> = {
  CESIUM_RTC: {
    properties: fieldsOf('/extensions/CESIUM_RTC', { center: FOREIGN_POINT }),
    unconvertible: [
      {
        // Cesium adds it after turning the model to z up, and other readers add it to the model as it is.
        pointers: ['/extensions/CESIUM_RTC/center'],
        isInWorld: true,
        isAffected: (task, center) => changesAxes(task) && isNonZero(center),
        problem:
          "The center of CESIUM_RTC is in its application's own axes, so it cannot follow a change of axes or a rotation.",
      },
    ],
  },
  FB_geometry_metadata: {
    properties: fieldsOf('/scenes/*/extensions/FB_geometry_metadata', {
      sceneBounds: { quantity: bounds, notation: MIN_AND_MAX, isInWorld: true },
    }),
  },
  AGI_articulations: {
    properties: fieldsOf('/nodes/*/extensions/AGI_articulations', { pointingVector: direction }),
    unconvertible: [
      {
        pointers: ['/extensions/AGI_articulations/articulations/*/stages/*/type'],
        isAffected: changesStage,
        problem: 'The stages of AGI_articulations cannot be converted.',
      },
    ],
  },
  EXT_mesh_primitive_edge_visibility: {
    unconvertible: [
      {
        pointers: [`${EDGES}/visibility`],
        isAffected: ({ reversesWinding }) => reversesWinding,
        problem: 'The edges of EXT_mesh_primitive_edge_visibility cannot follow triangles that turn over.',
      },
      {
        pointers: [`${EDGES}/silhouetteNormals`],
        isAffected: changesAxes,
        problem:
          'The silhouette normals of EXT_mesh_primitive_edge_visibility cannot follow a change of axes.',
      },
    ],
  },
  OMI_seat: {
    properties: fieldsOf('/nodes/*/extensions/OMI_seat', { back: position, foot: position, knee: position }),
  },
  OMI_environment_sky: {
    unconvertible: [
      {
        pointers: ['/extensions/OMI_environment_sky/skies/*'],
        isInWorld: true,
        isAffected(task, sky) {
          const type = valueAt(sky, ['type']);
          return type === 'panorama' ? changesAxes(task) : type !== 'plain' && changesUp(task);
        },
        problem: 'The skies of OMI_environment_sky cannot follow this change of axes or rotation.',
      },
    ],
  },
};

/** For the type of a stage, such as `xTranslate`, `yRotate` or `zScale`. A `uniformScale` never changes. */
function changesStage(task: FileTask, type: unknown): boolean {
  const [, letter, motion] = /^([xyz])(Translate|Rotate|Scale)$/.exec(String(type)) ?? [];
  if (!letter) return false;
  const { world, determinant } = task.conversion;
  const axis = 'xyz'.indexOf(letter);
  if (world.sources[axis] !== axis) return true;
  if (motion === 'Translate') return world.signs[axis] < 0 || changesUnits(task);
  return motion === 'Rotate' && world.signs[axis] !== determinant;
}
