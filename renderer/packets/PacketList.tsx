import './packets.css';
import { ArrowDownToLine } from 'lucide-react';
import { type KeyboardEvent, type MouseEvent, useEffect, useRef, useState } from 'react';
import { useStore } from 'zustand';
import { menuItems, rowMenu } from '../capture/extensions.ts';
import { useCapture, useCaptureStore } from '../capture/store.ts';
import { Button } from '../controls/Button.tsx';
import { useContextMenu } from '../controls/Menu.tsx';
import { useCommand } from '../shell/commands.ts';
import { EmptyList } from './EmptyList.tsx';
import { ListController } from './list-controller.ts';
import { ScrollBar } from './ScrollBar.tsx';

export function PacketList() {
  const store = useCaptureStore();
  const empty = useCapture(({ state }) => state.listed === 0);
  const spoken = useCapture(({ row }) => row && `Row ${row.n}, ${row.status}, ${row.message ?? ''} ${row.summary}`);
  const element = useRef<HTMLDivElement>(null);
  const [list, setList] = useState<ListController>();
  const { open, menu } = useContextMenu(() => menuItems(rowMenu, store));

  useEffect(() => {
    const made = new ListController(element.current!, store);
    setList(made);
    return () => made.destroy();
  }, [store]);

  const follow = () => store.setState({ following: true });
  useCommand({ id: 'list.focus', title: 'Focus the list', run: () => element.current?.focus() });
  useCommand({ id: 'list.follow', title: 'Follow the newest row', run: follow });
  useCommand({ id: 'list.next', title: 'Select the next row', keys: 'Alt+ArrowDown', run: () => list?.step(1) });
  useCommand({ id: 'list.previous', title: 'Select the previous row', keys: 'Alt+ArrowUp', run: () => list?.step(-1) });

  function onKeyDown(event: KeyboardEvent) {
    if (!list || event.altKey) return;
    const { key, shiftKey } = event;
    const rows = { ArrowDown: 1, ArrowUp: -1, PageDown: list.page, PageUp: -list.page, Home: -Infinity, End: Infinity }[
      key
    ];
    if (rows === undefined) return;
    event.preventDefault();
    list.step(rows, shiftKey);
  }

  function onMouseDown(event: MouseEvent<HTMLElement>) {
    if (!(event.target instanceof HTMLElement)) return;
    const line = event.target.closest('.ag-row')?.getAttribute('row-index');
    if (!line) return;
    event.preventDefault();
    event.currentTarget.focus();
    const partner = event.target.dataset.row;
    if (partner && event.button === 0) store.getState().goTo(Number(partner));
    else list?.click(Number(line), { extend: event.shiftKey, forMenu: event.button === 2 });
  }

  return (
    <div className="packets" onWheel={(event) => list?.wheel(event)}>
      <div
        ref={element}
        role="group"
        className="packet-grid"
        aria-label="Packet list"
        tabIndex={0}
        data-region
        onKeyDown={onKeyDown}
        onMouseDownCapture={onMouseDown}
        onContextMenu={open}
      />
      {list && <ScrollBar list={list} />}
      {empty && <EmptyList />}
      {list && <FollowButton list={list} onClick={follow} />}
      <p className="spoken" aria-live="polite">
        {spoken}
      </p>
      {menu}
    </div>
  );
}

/** Shows while a running capture has newer rows than those in sight. */
function FollowButton({ list, onClick }: { list: ListController; onClick(): void }) {
  const held = useCapture(({ state, following }) => state.ports.length > 0 && !following);
  const behind = useStore(list.position, ({ top, lastTop }) => top < lastTop);
  if (!held || !behind) return null;
  return (
    <Button className="follow" icon={ArrowDownToLine} title="End" onClick={onClick}>
      Follow
    </Button>
  );
}
