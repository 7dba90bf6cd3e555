import { ChevronDown, ChevronRight, CircleAlert } from 'lucide-react';
import { type KeyboardEvent, useEffect, useId, useMemo, useState } from 'react';
import { fieldMenu, menuItems } from '../capture/extensions.ts';
import { useCapture, useCaptureStore } from '../capture/store.ts';
import { useContextMenu } from '../controls/Menu.tsx';
import { revealLine, useVirtualLines } from '../controls/virtual.ts';
import { ancestors, type Line } from './lines.ts';

const LINE_HEIGHT = 22;
const INDENT = 14;
const PAGE = 10;

/** An ARIA tree, flat and virtual, because one frame may have tens of thousands of fields. */
export function FieldTree() {
  const store = useCaptureStore();
  const lines = useCapture((capture) => capture.lines);
  const selectedKey = useCapture((capture) => capture.field);
  const { selectField } = store.getState();
  const [closed, setClosed] = useState<ReadonlySet<string>>(new Set());
  const { ref, first, end } = useVirtualLines(LINE_HEIGHT);
  const { open, menu } = useContextMenu(() => menuItems(fieldMenu, store));
  const id = useId();

  // A field chosen in the hex view shows even inside a closed branch.
  const isOpen = (line: Line) => !closed.has(line.key) || !!selectedKey?.startsWith(`${line.key}/`);
  const shown = useMemo(() => {
    const hides = ({ key }: Line) => closed.has(key) && !selectedKey?.startsWith(`${key}/`);
    return closed.size === 0 ? lines : lines.filter((line) => !ancestors(line).some(hides));
  }, [lines, closed, selectedKey]);
  const at = shown.findIndex(({ key }) => key === selectedKey);
  useEffect(() => revealLine(ref.current!, Math.max(at, 0), LINE_HEIGHT), [ref, at]);

  function setOpen({ key }: Line, opened: boolean) {
    setClosed(new Set(opened ? [...closed].filter((other) => other !== key) : [...closed, key]));
    selectField(key);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const line: Line | undefined = shown[at];
    const branch = line?.field.fields?.length ? line : undefined;
    const move = (to: number) => selectField(shown[Math.max(0, Math.min(to, shown.length - 1))]?.key);
    const action: Record<string, () => unknown> = {
      ArrowDown: () => move(at + 1),
      ArrowUp: () => move(at - 1),
      PageDown: () => move(at + PAGE),
      PageUp: () => move(at - PAGE),
      Home: () => move(0),
      End: () => move(Infinity),
      ArrowRight: () => branch && (isOpen(branch) ? move(at + 1) : setOpen(branch, true)),
      ArrowLeft: () =>
        branch && isOpen(branch) ? setOpen(branch, false) : line?.parent && selectField(line.parent.key),
      Enter: () => branch && setOpen(branch, !isOpen(branch)),
    };
    if (!action[event.key]) return;
    event.preventDefault();
    action[event.key]();
  }

  return (
    <>
      <div
        ref={ref}
        role="tree"
        className="tree scroll"
        aria-label="Fields"
        aria-activedescendant={at >= first && at < end ? `${id}-${at}` : undefined}
        tabIndex={0}
        data-region
        onKeyDown={onKeyDown}
        onContextMenu={open}
      >
        <div role="none" style={{ height: shown.length * LINE_HEIGHT, paddingTop: first * LINE_HEIGHT }}>
          {shown.slice(first, end).map((line, i) => {
            const { label, text, bits, problem, fields } = line.field;
            const opened = fields?.length ? isOpen(line) : undefined;
            return (
              <div
                key={line.key}
                id={`${id}-${first + i}`}
                role="treeitem"
                className={problem ? 'tree-line faulty' : 'tree-line'}
                style={{ paddingLeft: line.depth * INDENT + 2 }}
                title={problem ?? `${label}: ${text}`}
                aria-level={line.depth + 1}
                aria-posinset={line.place}
                aria-setsize={line.siblings}
                aria-expanded={opened}
                aria-selected={line.key === selectedKey}
                onPointerDown={() => selectField(line.key)}
                onDoubleClick={() => opened !== undefined && setOpen(line, !opened)}
              >
                <span className="twisty" onClick={() => opened !== undefined && setOpen(line, !opened)}>
                  {opened !== undefined && (opened ? <ChevronDown /> : <ChevronRight />)}
                  {opened === undefined && problem && (
                    <CircleAlert role="img" aria-hidden={false} aria-label="Problem" />
                  )}
                </span>
                <span className="label">{label}: </span>
                <span className={opened ? 'mono ellipsis muted' : 'mono ellipsis'}>{text}</span>
                {bits && <span className="bits mono"> {bits}</span>}
              </div>
            );
          })}
        </div>
      </div>
      {menu}
    </>
  );
}
