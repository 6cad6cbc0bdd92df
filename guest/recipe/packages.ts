export const KERNEL_PACKAGE = 'linux-source-6.12';
export const COMPILER_PACKAGE = 'gcc-m68k-linux-gnu';
export const LIBRARY_PACKAGE = 'libc6-m68k-cross';
export const COMPILER_RUNTIME_PACKAGE = 'libgcc-s2-m68k-cross';

/** The installed packages that end up in the image, so that a new version of one makes a new image. */
export const INGREDIENT_PACKAGES = [KERNEL_PACKAGE, COMPILER_PACKAGE, LIBRARY_PACKAGE, COMPILER_RUNTIME_PACKAGE];

export const HOST_PACKAGES = [
  ...INGREDIENT_PACKAGES,
  'libc6-dev-m68k-cross',
  ...['gcc', 'libc6-dev', 'make', 'flex', 'bison', 'bc', 'xz-utils', 'bzip2'],
  ...['dpkg-dev', 'e2fsprogs', 'fakeroot', 'kbd'],
];
