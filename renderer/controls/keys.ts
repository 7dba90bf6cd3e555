// Shortcuts are written as `Mod+Shift+P`. Mod is Command on a Mac and Ctrl elsewhere.
const MAC = navigator.platform.startsWith('Mac');
const MAC_SIGNS: Record<string, string> = { Mod: '⌘', Shift: '⇧', Alt: '⌥' };

export function keyLabel(keys: string): string {
  const parts = keys.replace('Arrow', '').split('+');
  return MAC ? parts.map((part) => MAC_SIGNS[part] ?? part).join('') : parts.join('+').replace('Mod', 'Ctrl');
}

export function matchesKeys(event: KeyboardEvent, keys: string): boolean {
  const parts = keys.split('+');
  const key = parts.at(-1)!;
  // Option turns a Mac's letters into other characters, so there the key's place has to do.
  const byPlace = event.altKey && (event.code === `Key${key}` || event.code === `Digit${key}`);
  return (
    (event.key?.toLowerCase() === key.toLowerCase() || byPlace) &&
    parts.includes('Mod') === (MAC ? event.metaKey : event.ctrlKey) &&
    parts.includes('Shift') === event.shiftKey &&
    parts.includes('Alt') === event.altKey
  );
}
