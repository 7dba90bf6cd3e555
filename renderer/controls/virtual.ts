import { useLayoutEffect, useRef, useState } from 'react';

const SPARE_LINES = 8;

/** For a scrolling box of equal lines, of which only those in sight are drawn. Give `ref` to the box. */
export function useVirtualLines(lineHeight: number) {
  const ref = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ first: 0, end: 0, width: 0 });

  useLayoutEffect(() => {
    const box = ref.current!;
    const measure = () =>
      setView({
        first: Math.max(0, Math.floor(box.scrollTop / lineHeight) - SPARE_LINES),
        end: Math.ceil((box.scrollTop + box.clientHeight) / lineHeight) + SPARE_LINES,
        width: box.offsetWidth,
      });
    const sizes = new ResizeObserver(measure);
    sizes.observe(box);
    box.addEventListener('scroll', measure);
    measure();
    return () => {
      sizes.disconnect();
      box.removeEventListener('scroll', measure);
    };
  }, [lineHeight]);

  return { ref, ...view };
}

/** Scrolls as little as will bring a line into sight. */
export function revealLine(box: HTMLElement, line: number, lineHeight: number): void {
  const top = line * lineHeight;
  box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + lineHeight + 4 - box.clientHeight));
}
