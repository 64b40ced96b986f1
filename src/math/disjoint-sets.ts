/** Union-find, for spanning trees and connected components. */
export class DisjointSets<T> {
  private readonly parents = new Map<T, T>();

  /** The member that stands for the item's set. */
  find(item: T): T {
    let root = item;
    for (let parent = this.parents.get(root); parent !== undefined; parent = this.parents.get(root)) root = parent;
    if (root !== item) this.parents.set(item, root);
    return root;
  }

  /** Whether the two were in different sets before. */
  join(a: T, b: T): boolean {
    const [rootA, rootB] = [this.find(a), this.find(b)];
    if (rootA !== rootB) this.parents.set(rootB, rootA);
    return rootA !== rootB;
  }
}
