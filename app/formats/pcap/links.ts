import type { Intake } from '../intake.ts';
import type { Interface, LinkReader } from './link.ts';
import { networkLink } from './network.ts';
import { serialLink } from './serial.ts';
import { usbLink } from './usb.ts';

export function openLink(out: Intake, face: Interface): LinkReader {
  const serial = serialLink(out, face);
  if (!serial || face.index > 0) out.needsSurvey = true;
  return serial ?? networkLink(out, face) ?? usbLink(out, face) ?? unknownLink(out, face);
}

function unknownLink(out: Intake, face: Interface): LinkReader {
  let warned = false;
  return {
    packet() {
      if (!warned)
        out.warn(`Packets of link type ${face.linkType} were skipped: Buslens reads serial, IP and USB links.`);
      warned = true;
    },
  };
}
