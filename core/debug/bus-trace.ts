import { Space } from '../cpu/registers';
import type { MemoryMap } from '../memory/memory-map';
import { dollars } from '../notation';
import type { NamedBus } from '../timing/bus-controller';
import type { BusCycle, BusListener } from '../timing/transfer';

/** Words for each bus cycle: when it begins and how long it takes, its pins, and what it moves. */
export function busTrace(bus: NamedBus, map: MemoryMap, write: (text: string) => void): BusListener {
  const placeOf = ({ space, address }: BusCycle): string =>
    space === Space.Cpu || map.regionAt(address) === map.main
      ? dollars(address)
      : `${dollars(address)} (${bus.nameAt(address)})`;
  return {
    processorCycle(cycle) {
      const { clock, clocks, kind, space, size, portBytes, locked } = cycle;
      const pins = `fc ${space} size ${size} port ${8 * portBytes}${locked ? ' locked' : ''}`;
      write(`${clock}+${clocks} ${kind} ${placeOf(cycle)} ${pins}: ${outcomeOf(cycle)}`);
    },
    masterCycles({ clock, clocks, master, writes, address, bytes, cycles }) {
      const extent = `${bytes} bytes in ${cycles} ${cycles === 1 ? 'cycle' : 'cycles'}`;
      write(`${clock}+${clocks} dma ${master} ${writes ? 'writes' : 'reads'} ${dollars(address)}: ${extent}`);
    },
  };
}

function outcomeOf({ kind, bytes, data, end }: BusCycle): string {
  if (end === 'bus error' || end === 'retry') return end;
  const moved = kind === 'interrupt' && data === 0 ? 'autovector' : dollars(data, 2 * bytes);
  return end === 'halt' ? `${moved}, halt` : moved;
}
