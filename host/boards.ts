export { BOARD_DESCRIPTIONS, BOARD_NAMES, type BoardDescription } from '../core/boards';
