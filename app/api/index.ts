// The one API that the window talks to. A new part is one line here and one in main/service/parts.ts.
import { filesApi } from './files.ts';
import type { Calls, Handlers } from './method.ts';
import { tabsApi } from './tabs.ts';

export const parts = {
  files: filesApi,
  tabs: tabsApi,
};

type Parts = typeof parts;
export type Api = { [Name in keyof Parts]: Calls<Parts[Name]> };
export type ApiHandlers = { [Name in keyof Parts]: Handlers<Parts[Name]> };
