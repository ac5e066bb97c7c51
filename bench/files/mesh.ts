/** A rolling height field whose triangles wrap round at its edges, so that there are exactly two to a vertex. */
export class Mesh {
  readonly vertices: number;
  readonly triangles: number;
  /** What the positions are multiplied by, after they have been rounded for the file. */
  readonly scale: number;
  readonly isFlipped: boolean;
  readonly #zSign: number;
  readonly #corners: readonly number[];
  readonly #rows: number;

  /** A `flipped` mesh is what the default conversion must give: z negated, and a b c turned into a c b. */
  constructor(vertices: number, { flipped = false, hasFaces = true, scale = 1 }) {
    this.vertices = vertices;
    this.triangles = hasFaces ? 2 * vertices : 0;
    this.scale = scale;
    this.isFlipped = flipped;
    this.#rows = vertices / COLUMNS;
    this.#zSign = flipped ? -1 : 1;
    this.#corners = flipped ? [0, 2, 1] : [0, 1, 2];
  }

  position(vertex: number): number[] {
    const [u, v] = this.uv(vertex);
    return [20 * u - 10, 20 * v - 10, this.#zSign * (2 + Math.sin(20 * u) * Math.cos(20 * v))];
  }

  normal(vertex: number): number[] {
    const [u, v] = this.uv(vertex);
    const [x, y] = [-Math.cos(20 * u) * Math.cos(20 * v), Math.sin(20 * u) * Math.sin(20 * v)];
    const length = Math.sqrt(x * x + y * y + 1);
    return [x / length, y / length, this.#zSign / length];
  }

  uv(vertex: number): number[] {
    return [(vertex % COLUMNS) / COLUMNS, Math.floor(vertex / COLUMNS) / this.#rows];
  }

  corners(triangle: number): number[] {
    const here = Math.floor(triangle / 2);
    const right = here % COLUMNS === COLUMNS - 1 ? here + 1 - COLUMNS : here + 1;
    const [above, across] = [(here + COLUMNS) % this.vertices, (right + COLUMNS) % this.vertices];
    const corners = triangle % 2 === 0 ? [here, right, across] : [here, across, above];
    return this.#corners.map((corner) => corners[corner]);
  }

  /** A face through `size` vertices in a row, in place of the triangles. */
  polygon(first: number, size: number): number[] {
    const rest = Array.from({ length: size - 1 }, (_, corner) => (first + 1 + corner) % this.vertices);
    return [first, ...(this.#zSign < 0 ? rest.reverse() : rest)];
  }
}

const COLUMNS = 1000;
