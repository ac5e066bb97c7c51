// A binary STL is 80 bytes of anything, the number of facets, and the facets.

export const COUNT_AT = 80;
export const HEADER_BYTES = 84;
/** A normal and three corners in float32, then two attribute bytes. */
export const FACET_BYTES = 50;
/** Larger numbers are a sign that the bytes are not coordinates. */
export const LARGEST_ORDINARY_COORDINATE = 1e12;
