import { z } from 'zod';
import { ANY_PORT, faultIn, HIGHEST_PORT, NETWORK_MODES } from './settings';

export const forwardSchema = z.strictObject({
  protocol: z.enum(['tcp', 'udp']).default('tcp'),
  hostPort: z.int().min(ANY_PORT).max(HIGHEST_PORT),
  guestPort: z.int().min(1).max(HIGHEST_PORT),
});

/** The `network` key of a machine file. */
export const networkSchema = z
  .strictObject({
    /** `restricted`: the guest reaches nothing past the gateway, but for what the other two keys allow. */
    mode: z.enum(NETWORK_MODES).default('user'),
    allowHostLoopback: z.boolean().default(false),
    forwards: z.array(forwardSchema).default([]),
  })
  .superRefine(({ forwards }, context) => {
    const message = faultIn(forwards);
    if (message !== undefined) context.addIssue({ code: 'custom', path: ['forwards'], message });
  });
