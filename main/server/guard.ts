import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

// Any port, because an ssh tunnel may use another one at its near end.
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

/** The page's scripts and styles are the same for everyone. All else wants the token. */
const PUBLIC_PATH = /^\/assets\/[\w.-]+$/;

export function splitUrl(request: IncomingMessage): { pathname: string; query: URLSearchParams } {
  const [pathname, ...query] = (request.url ?? '').split('?');
  return { pathname, query: new URLSearchParams(query.join('?')) };
}

/** Why a request may not come in, if it may not. */
export function refusal(request: IncomingMessage, token: string): string | undefined {
  const { host = '', origin, upgrade } = request.headers;
  // A foreign name that resolves to loopback is how a web site would try to get in.
  if (!LOOPBACK_HOST.test(host)) return 'Buslens answers only as 127.0.0.1 or localhost.';
  if (origin !== undefined && origin !== `http://${host}`) return 'Buslens answers only its own page.';

  const { pathname, query } = splitUrl(request);
  if (PUBLIC_PATH.test(pathname) && !upgrade) return undefined;
  const [given, wanted] = [Buffer.from(query.get('token') ?? ''), Buffer.from(token)];
  if (given.length === wanted.length && timingSafeEqual(given, wanted)) return undefined;
  return 'Open the whole address that "buslens serve" printed, with its token.';
}
