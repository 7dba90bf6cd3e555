const MOST = 20;
const keyOf = (protocol: string) => `filters-1:${protocol}`;

/** The filters that were used with a protocol, the latest first. */
export function recentFilters(protocol: string): string[] {
  try {
    return JSON.parse(localStorage.getItem(keyOf(protocol)) ?? '[]').map(String);
  } catch {
    return [];
  }
}

export function rememberFilter(protocol: string, text: string): void {
  if (text === '') return;
  const others = recentFilters(protocol).filter((other) => other !== text);
  localStorage.setItem(keyOf(protocol), JSON.stringify([text, ...others].slice(0, MOST)));
}
