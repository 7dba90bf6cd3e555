import type { MapDocument } from '../../protocols/gma-map/model.ts';
import { type Picture, picturesOf } from '../../protocols/gma-map/pictures.ts';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';

/** The images of a map that could be decoded, by name. */
export type Gallery = ReadonlyMap<string, Picture & { image: HTMLImageElement }>;

async function decode({ mediaType, base64 }: Picture): Promise<HTMLImageElement | undefined> {
  const image = new Image();
  return new Promise((resolve) => {
    image.addEventListener('load', () => resolve(image));
    image.addEventListener('error', () => resolve(undefined));
    image.src = `data:${mediaType};base64,${base64}`;
  });
}

/** Remembers what it found, since most edits leave the images as they were. */
export function galleryLoader(tab: string): (map: MapDocument) => Promise<Gallery> {
  let asked = { key: '[]', found: [] as Picture[] };
  let previous: Gallery = new Map();
  return async (map) => {
    const { embedded, requests } = picturesOf(map);
    const key = JSON.stringify(requests);
    if (key !== asked.key)
      asked = { key, found: (await attempt(() => api.maps.findPictures({ tab, requests }))) ?? [] };
    const entries = [...embedded, ...asked.found].map(async (picture) => {
      const known = previous.get(picture.name);
      const image = known?.base64 === picture.base64 ? known.image : await decode(picture);
      return image ? [[picture.name, { ...picture, image }] as const] : [];
    });
    return (previous = new Map((await Promise.all(entries)).flat()));
  };
}
