import type { DisplaySize } from '../../../machine-types';
import { buffer, integer, list, record, u32, where } from '../../../state/fields';
import type { VirtioDevice } from '../transport';
import { type DamageLog, liesWithin } from './damage';
import { GRAPHICS_MEMORY, PIXEL_BYTES, RESOURCE, type Resource, memoryOf } from './resource';
import { LARGEST_DISPLAY } from './sizes';

export const MOST_RESOURCES = 256;
export const CURSOR_SIZE = 64;
export const CURSOR_BYTES = CURSOR_SIZE * CURSOR_SIZE * PIXEL_BYTES;

export const GPU_STATE = {
  resources: where(list(MOST_RESOURCES, RESOURCE), (all) => memoryOf(all) <= GRAPHICS_MEMORY, 'takes too much memory'),
  /** The part of a resource that is on the screen. Its size is 0 until the guest sets one. */
  scanout: record({
    resource: u32(),
    x: u32(),
    y: u32(),
    width: integer(0, LARGEST_DISPLAY.width),
    height: integer(0, LARGEST_DISPLAY.height),
  }),
  /** `pixels` is RGBA, and empty while the cursor is hidden. */
  cursor: record({ pixels: buffer(CURSOR_BYTES), hotX: u32(), hotY: u32(), x: u32(), y: u32() }),
};

export interface GpuLinks {
  /** The size that the guest is told to prefer. */
  monitor: DisplaySize;
  damage: DamageLog;
}

export type Gpu = VirtioDevice<typeof GPU_STATE, GpuLinks>;

export function findResource({ resources }: Gpu, id: number): Resource | undefined {
  return resources.find((resource) => resource.id === id);
}

export function shownResource(gpu: Gpu): Resource | undefined {
  const resource = findResource(gpu, gpu.scanout.resource);
  return resource && gpu.scanout.width * gpu.scanout.height > 0 && liesWithin(gpu.scanout, resource)
    ? resource
    : undefined;
}
