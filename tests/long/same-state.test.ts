import { test } from 'vitest';
import { WORKLOADS } from '../../bench/workloads';
import { expectSameState } from '../linux/same-state';

test.each(WORKLOADS)('both engines end the $name workload in one state hash', async ({ job }) => {
  await expectSameState([job(1)]);
});
