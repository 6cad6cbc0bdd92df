/* Stores through a shared mapping, and waits for a key before it reads the file again. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int count, char **words) {
  int file = open(words[1], O_RDWR);
  char *map = mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0), text[5] = "";
  if (map == MAP_FAILED) return perror("mmap"), 1;
  if (fork() == 0) return memcpy(map + 4096, "kid!", 4), 0;
  wait(0);
  memcpy(map, "mine", 4);
  if (msync(map, 8192, MS_SYNC)) return perror("msync"), 1;
  printf("synced %.4s\n", map + 4096);
  getchar();
  pread(file, text, 4, 100);
  printf("read %s\n", text);

  int newer = open("newer", O_WRONLY | O_CREAT, 0600);
  struct stat old;
  if (close(newer) || rename("newer", words[1])) return perror("rename"), 1;
  if (fchmod(file, 0751) || fstat(file, &old)) return perror("the old file"), 1;
  printf("old: mode %o, size %d, links %d\n", old.st_mode & 0777, (int)old.st_size, (int)old.st_nlink);
  return 0;
}
