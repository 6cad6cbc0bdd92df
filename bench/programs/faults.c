/* Touches every page of fresh mappings, as many mebibytes as the argument says, and counts the pages that read back. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { PAGE = 4096, MIB = 1 << 20, LARGEST_MAPPING_MIB = 32 };

int main(int count, char **arguments) {
  long good = 0;
  for (int left = count > 1 ? atoi(arguments[1]) : 0; left > 0; left -= LARGEST_MAPPING_MIB) {
    size_t size = (size_t)(left < LARGEST_MAPPING_MIB ? left : LARGEST_MAPPING_MIB) * MIB;
    volatile unsigned *words = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (words == MAP_FAILED) return perror("mmap"), EXIT_FAILURE;
    for (size_t i = 0; i < size / sizeof *words; i += PAGE / sizeof *words) words[i] = ~i;
    for (size_t i = 0; i < size / sizeof *words; i += PAGE / sizeof *words) good += words[i] == ~i && words[i + 1] == 0;
    munmap((void *)words, size);
  }
  printf("%ld pages\n", good);
}
