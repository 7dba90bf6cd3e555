import { Check, type LucideIcon } from 'lucide-react';
import { type MouseEvent, type ReactNode, useState } from 'react';
import type { ButtonProps } from './Button.tsx';
import { keyLabel } from './keys.ts';
import { Popover, PopoverButton } from './Popover.tsx';
import { rove } from './roving.ts';
import { attempt } from './toast.tsx';

export interface MenuAction {
  label: string;
  icon?: LucideIcon;
  /** Only shown; `useCommand` binds it. */
  keys?: string;
  checked?: boolean;
  disabled?: boolean;
  run(): unknown;
}
export type MenuItem = MenuAction | 'separator';

type Anchor = HTMLElement | { x: number; y: number };

export function Menu({ items, anchor, onClose }: { items: MenuItem[]; anchor: Anchor; onClose(): void }) {
  return (
    <Popover role="menu" anchor={anchor} onClose={onClose} onKeyDown={(event) => rove(event, ':enabled', 'vertical')}>
      {items.map((item, i) => {
        if (item === 'separator') return <hr key={i} />;
        const Icon = item.checked ? Check : item.icon;
        return (
          <button
            key={i}
            type="button"
            role={item.checked === undefined ? 'menuitem' : 'menuitemcheckbox'}
            aria-checked={item.checked}
            className="menu-item"
            tabIndex={-1}
            disabled={item.disabled}
            onPointerMove={(event) => event.currentTarget.focus()}
            onClick={() => {
              onClose();
              void attempt(item.run);
            }}
          >
            {Icon ? <Icon /> : <span className="lucide" />}
            {item.label}
            {item.keys && <kbd>{keyLabel(item.keys)}</kbd>}
          </button>
        );
      })}
    </Popover>
  );
}

export function MenuButton({ items, ...rest }: ButtonProps & { items: MenuItem[] }) {
  return <PopoverButton aria-haspopup="menu" popup={(props) => <Menu items={items} {...props} />} {...rest} />;
}

/** Give `open` to onContextMenu, which the keyboard's menu key fires too, and draw `menu` anywhere. */
export function useContextMenu(items: MenuItem[] | (() => MenuItem[])): {
  open(event: MouseEvent): void;
  menu: ReactNode;
} {
  const [anchor, setAnchor] = useState<Anchor>();
  const shown = anchor && (typeof items === 'function' ? items() : items);
  return {
    open(event) {
      event.preventDefault();
      setAnchor({ x: event.clientX, y: event.clientY });
    },
    menu: anchor && !!shown?.length && <Menu items={shown} anchor={anchor} onClose={() => setAnchor(undefined)} />,
  };
}
