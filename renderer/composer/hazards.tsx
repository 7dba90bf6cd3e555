import { confirm } from '../controls/Dialog.tsx';

/** The one question before hazardous bytes leave, saying what they will do. */
export const confirmHazards = (what: string, hazards: string[]): Promise<boolean> =>
  confirm({
    title: `Send ${what}?`,
    body: hazards.map((hazard) => <p key={hazard}>{hazard}</p>),
    action: 'Send',
    danger: true,
  });
