export { isOnChipFpu as hasFpuOnChip } from '../cpu/chips';
export { LARGEST_DISPLAY, SMALLEST_DISPLAY } from '../devices/virtio/gpu/sizes';
export { MIB } from '../memory/sizes';
export { checkHardware } from './check-hardware';
export { BOARD_DESCRIPTIONS as BOARD_LIMITS } from './index';
