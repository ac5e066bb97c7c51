import { checkSceneGraph } from '../document/check-document.js';
import { malformed } from '../document/errors.js';
import type { Gltf, GltfNode } from '../document/schema.js';

/** The trees that a document's nodes form. Only inspecting and placing need them, and check them. */
export class Hierarchy {
  readonly nodes: readonly GltfNode[];
  readonly parents = new Map<number, number>();
  /** Every node, each after its parent. */
  readonly topDown: ReadonlySet<number>;
  /** The nodes that each scene lists. Where no scene has any, all trees count as one scene, which is in no file. */
  readonly scenes: readonly number[][];

  constructor(gltf: Gltf) {
    checkSceneGraph(gltf);
    const { nodes = [], scenes = [] } = gltf;
    this.nodes = nodes;
    for (const [index, { children = [] }] of nodes.entries()) {
      for (const child of children) this.parents.set(child, index);
    }
    const tops = [...nodes.keys()].filter((index) => !this.parents.has(index));
    const topDown = new Set(tops);
    for (const index of topDown) {
      for (const child of nodes[index].children ?? [])
        if (this.parents.get(child) === index) topDown.add(child);
    }
    const looped = nodes.findIndex((_, index) => !topDown.has(index));
    if (looped >= 0) throw malformed(`The parents of nodes[${looped}] form a loop: export the model again.`);
    this.topDown = topDown;
    const lists = scenes.flatMap((scene) => (scene.nodes?.length ? [scene.nodes] : []));
    this.scenes = lists.length > 0 ? lists : [tops];
  }

  /** The nodes that are in any scene. */
  shownNodes(): Set<number> {
    const shown = new Set(this.scenes.flat());
    for (const index of shown) for (const child of this.nodes[index].children ?? []) shown.add(child);
    return shown;
  }
}
