import { PNG } from 'pngjs';

/** The mean of red, green and blue, out of 255. A greeting and a prompt come to half this on the smallest usual screen. */
const BLANK_BRIGHTNESS = 5;
const PNG_SIZE_OFFSETS = [16, 20];
const LONGEST_SIDE = 1024;

/** Whether a thumbnail is so nearly all black that it tells nothing. One that cannot be read is. */
export function isBlankScreen(png: Buffer): boolean {
  try {
    if (PNG_SIZE_OFFSETS.some((offset) => png.readUInt32BE(offset) > LONGEST_SIDE)) return true;
    const { data, width, height } = PNG.sync.read(png);
    let light = 0;
    for (let at = 0; at < data.length; at += 4) light += (data[at] + data[at + 1] + data[at + 2]) / 3;
    return light <= BLANK_BRIGHTNESS * width * height;
  } catch {
    return true;
  }
}
