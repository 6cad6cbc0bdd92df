import { test } from 'vitest';
import { MIB } from '../../host/sizes';
import { TWO_WAY_KINDS } from '../harness/serial';
import { transfer } from '../serial/transfers';
import { bootLinux } from '../support';

const guest = await bootLinux();

test.each(TWO_WAY_KINDS)('8 MiB go to Linux and back over a %s, though each reader stalls for 3 s', (kind) =>
  transfer(guest, kind, 8 * MIB, 3),
);
