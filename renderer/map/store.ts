// The state of one map tab. The source text is the truth; everything else is read from it.
import { createStore, type StoreApi } from 'zustand';
import type { Theme } from '../../protocols/gma-map/draw/marks.ts';
import { DEFAULT_VISIBILITY, type Visibility } from '../../protocols/gma-map/draw/scene.ts';
import type { MapDocument, MapObject } from '../../protocols/gma-map/model.ts';
import { decodeMap, readMapInSteps } from '../../protocols/gma-map/read.ts';
import { messageOf } from '../../protocols/kit/errors.ts';
import { attempt } from '../controls/toast.tsx';
import { api, desktop } from '../host/connection.ts';
import { readTabFile, saveFile } from '../host/files.ts';
import { type Gallery, galleryLoader } from './gallery.ts';
import { inSlices } from './slices.ts';

/** A pause in typing of this long redraws the map. */
const EDIT_PAUSE_MS = 200;

/** What was read from one state of the source. */
export interface Reading {
  text: string;
  map: MapDocument;
  /** By line number. */
  owners: (MapObject | undefined)[];
  gallery: Gallery;
}

export interface MapState {
  text: string;
  /** The latest state of the source that was a map. */
  reading?: Reading;
  /** Why the present source is not one. */
  failure?: string;
  /** In percent, while the source is being read. */
  progress?: number;
  visibility: Visibility;
  /** The user's choice of background, where it is not to follow the system. */
  theme?: Theme;
  /** The pane that made the selection leaves its own view alone; the others show the object. */
  selection?: { object: MapObject; by: 'canvas' | 'list' | 'source' | 'edit' };
  /** A line for the editor to go to. */
  target?: { line: number };

  /** Returns the function that stops all work. */
  open(): () => void;
  edit(text: string): void;
  save(name: string): Promise<void>;
  select(object: MapObject | undefined, by: 'canvas' | 'list'): void;
  moveCursor(line: number): void;
  goToLine(line: number): void;
  show(change: Partial<Visibility>): void;
}

export type MapStore = StoreApi<MapState>;

export function createMapStore(tab: string): MapStore {
  const loadGallery = galleryLoader(tab);
  let work = new AbortController();
  let pause: ReturnType<typeof setTimeout> | undefined;
  let savedText = '';
  let cursorLine = 0;

  return createStore<MapState>((set, get) => {
    function stop(): void {
      clearTimeout(pause);
      work.abort();
    }

    async function read(source: () => Promise<string> | string): Promise<void> {
      const { signal } = (work = new AbortController());
      try {
        const text = await source();
        const owners: Reading['owners'] = [];
        const steps = readMapInSteps(text, (object, first, last) => {
          for (let line = first; line <= last; line++) owners[line] = object;
        });
        const report = (offset: number) => {
          const progress = Math.floor((10 * offset) / text.length) * 10;
          if (progress !== get().progress) set({ progress });
        };
        const map = await inSlices(steps, report, signal);
        const gallery = await loadGallery(map);
        signal.throwIfAborted();
        const object = owners[cursorLine];
        const selection: MapState['selection'] = object && { object, by: 'edit' };
        set({ text, reading: { text, map, owners, gallery }, selection, failure: undefined, progress: undefined });
      } catch (error) {
        if (!signal.aborted) set({ failure: messageOf(error), progress: undefined });
      }
    }

    const tellUnsaved = () => attempt(() => api.tabs.setUnsaved({ tab, unsaved: get().text !== savedText }));

    return {
      text: '',
      visibility: DEFAULT_VISIBILITY,
      open() {
        void read(async () => (savedText = decodeMap(await readTabFile(tab))));
        // Edits live in the page, so a reloaded one has none, and a browser should ask first.
        void tellUnsaved();
        const guard = (event: Event) => !desktop && get().reading && get().text !== savedText && event.preventDefault();
        addEventListener('beforeunload', guard);
        return () => {
          removeEventListener('beforeunload', guard);
          stop();
        };
      },
      edit(text) {
        stop();
        set({ text });
        void tellUnsaved();
        pause = setTimeout(() => read(() => text), EDIT_PAUSE_MS);
      },
      async save(name) {
        const { text } = get();
        if (await saveFile(name, text)) savedText = text;
        await tellUnsaved();
      },
      select: (object, by) => set({ selection: object && { object, by }, target: object && { line: object.line } }),
      moveCursor(line) {
        cursorLine = line;
        const { reading, text, selection } = get();
        // Until an edit has been read, the lines are not the ones that the owners were found for.
        const object = reading?.text === text ? reading.owners[line] : selection?.object;
        if (object !== selection?.object) set({ selection: object && { object, by: 'source' } });
      },
      goToLine(line) {
        get().moveCursor(line);
        set({ target: { line } });
      },
      show: (change) => set({ visibility: { ...get().visibility, ...change } }),
    };
  });
}
