/** In place of a protocol's id: have the bytes tell. */
export const AUTO = 'auto';
