import { z } from 'zod';
import type { Picture } from '../../protocols/gma-map/pictures.ts';
import { takes } from './method.ts';
import { tab } from './tabs.ts';

const request = z.object({
  name: z.string(),
  files: z.array(z.object({ zoom: z.number().positive(), path: z.string() })),
});

export const mapsApi = {
  /** Those of a map's images that are on the service's machine. A file that is not an image is never returned. */
  findPictures: takes(z.object({ tab, requests: z.array(request) })).returns<Picture[]>(),
};
