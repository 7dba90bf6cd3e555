import { CircleAlert, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert };

export interface BannerProps {
  kind: keyof typeof ICONS;
  text: ReactNode;
  className?: string;
  /** Buttons. */
  children?: ReactNode;
}

/** A line across a pane, about something that stays true until it is dealt with. */
export function Banner({ kind, text, className = 'banner', children }: BannerProps) {
  const Icon = ICONS[kind];
  return (
    <div className={`${className} ${kind}`} role={kind === 'error' ? 'alert' : 'status'}>
      <Icon />
      <p>{text}</p>
      {children}
    </div>
  );
}
