/** Seeing the guest's last bytes to whoever reads them, and knowing when that fails. */
export {
  awaitDelivery,
  HURRIED,
  NO_PATIENCE,
  NOTHING_IN_TRANSIT,
  PATIENT,
  type Patience,
  type Transit,
} from './transit';
export { transitOf, type TransitStream } from './streams';
