export { convertGeometry, type GeometryOptions } from './convert-geometry.js';
export { convertObject, type ObjectOptions } from './convert-object.js';
export type { GeometryLike } from './geometry-like.js';
export type { LoaderResult } from './model.js';
export type { ObjectLike } from './object-like.js';
