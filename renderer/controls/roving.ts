import type { KeyboardEvent } from 'react';

const STEPS = { vertical: ['ArrowUp', 'ArrowDown'], horizontal: ['ArrowLeft', 'ArrowRight'] };

/** Moves the focus among the items of a menu or tab list by arrow keys, Home and End. Gives the item that got it. */
export function rove(event: KeyboardEvent, selector: string, axis: keyof typeof STEPS): HTMLElement | undefined {
  const items = [...event.currentTarget.querySelectorAll<HTMLElement>(selector)];
  const at = items.findIndex((item) => item === document.activeElement);
  const [back, forward] = STEPS[axis];
  const to = { [back]: Math.max(at, 0) - 1, [forward]: at + 1, Home: 0, End: -1 }[event.key];
  if (to === undefined) return undefined;
  event.preventDefault();
  const item = items.at(to % items.length);
  item?.focus();
  return item;
}
