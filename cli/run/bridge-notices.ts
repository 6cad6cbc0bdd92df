import type { Bridge, BridgeStatus } from '../../host/serial/bridges/bridge';
import { placeOf, takesClients } from '../../host/serial/bridges/words';

/** Gives a function that says, of each change in a bridge, what the user does not know yet. */
export function bridgeReporter(notify: (notice: string) => void): (bridge: Bridge) => void {
  const known = new Map<Bridge, BridgeStatus>();
  return (bridge) => {
    const { spec, status } = bridge;
    const before = known.get(bridge);
    known.set(bridge, status);
    const port = `serial port ${spec.guestPort ?? 0}`;
    const place = placeOf(spec, status.address);
    if (status.state === 'retrying') {
      if (before?.state !== 'retrying') notify(`${port}: ${status.problem} Trente will keep trying.`);
    } else if (before?.state === 'retrying') notify(`${port} is now on ${place}`);
    else if (!before && takesClients(spec)) notify(`${port} is on ${place}`);
    for (const warning of status.warnings) if (!before?.warnings.includes(warning)) notify(`warning: ${warning}`);
  };
}
