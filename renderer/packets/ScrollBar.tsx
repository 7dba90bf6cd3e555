import { type PointerEvent, useRef } from 'react';
import { useStore } from 'zustand';
import type { ListController } from './list-controller.ts';

const LEAST_THUMB = 28;

/** Counts in rows, so it serves a list of any length. It is for the pointer; the list itself takes the keys. */
export function ScrollBar({ list }: { list: ListController }) {
  const { top, lastTop, capacity } = useStore(list.position);
  const thumb = useRef<HTMLDivElement>(null);
  /** Where on the thumb it is held, in pixels from its top. */
  const grip = useRef(0);

  function drag({ currentTarget: track, clientY }: PointerEvent) {
    const { y, height } = track.getBoundingClientRect();
    list.scrollTo(((clientY - grip.current - y) / (height - thumb.current!.offsetHeight)) * lastTop);
  }

  function press(event: PointerEvent) {
    if (event.button !== 0 || !thumb.current) return;
    const { y, height } = thumb.current.getBoundingClientRect();
    const onThumb = event.target === thumb.current;
    grip.current = onThumb ? event.clientY - y : height / 2;
    event.currentTarget.setPointerCapture(event.pointerId);
    if (!onThumb) drag(event);
  }

  const height = `max(${LEAST_THUMB}px, ${(100 * capacity) / (lastTop + capacity)}%)`;
  return (
    <div
      className="scroll-bar"
      aria-hidden
      onMouseDown={(event) => event.preventDefault()}
      onPointerDown={press}
      onPointerMove={(event) => thumb.current && event.currentTarget.hasPointerCapture(event.pointerId) && drag(event)}
    >
      {lastTop > 0 && <div ref={thumb} style={{ height, top: `calc((100% - ${height}) * ${top / lastTop})` }} />}
    </div>
  );
}
