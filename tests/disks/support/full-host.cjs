/* eslint-disable @typescript-eslint/no-require-imports */
/** For `node --require`: while the file that FULL_FLAG names exists, there is no room for any file under FULL_FOLDER. */
const fs = require('node:fs');

const { FULL_FLAG, FULL_FOLDER } = process.env;
const { writeSync } = fs;

fs.writeSync = (descriptor, ...rest) => {
  if (fs.existsSync(FULL_FLAG) && fs.readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(FULL_FOLDER)) {
    throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' });
  }
  return writeSync(descriptor, ...rest);
};
