/** The XML answer of an older device, laid out by hand: code, length, MAC, the request's id, then the data. */
export function scanAnswer(request, lastOfMac, items) {
  const lines = Object.entries(items).map(([key, value]) => `<Item key="${key}" value="${value}" />`);
  const xml = Buffer.from(`<?xml version="1.0"?><NetScanResult>${lines.join('')}</NetScanResult>`);
  const head = [
    0x90,
    0,
    xml.length >> 8,
    xml.length & 255,
    0,
    6,
    0x77,
    0,
    0,
    lastOfMac,
    ...request.subarray(10, 14),
    0,
    0,
  ];
  return Buffer.concat([Buffer.from(head), xml]);
}
