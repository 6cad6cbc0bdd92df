/*
 * A guest that holds one letter in RAM, and writes it to its disk only when told, as a file system's cache does.
 * It boots with the disk's letter, and answers each key with both: "<ram disk>". With no disk, that is "-".
 *   a to z  holds that letter
 *   =       writes it to the disk
 *   !       writes it, and powers off
 */
#define _start keeper_start
#include "../../../host/snapshots/compatibility/guest/virt.c"
#undef _start

enum { DEVICE_ID = 0x08, BLOCK_DEVICE = 2 };

static uint8_t exchange(bool writes, uint8_t letter) {
  if (DISK(DEVICE_ID) != LITTLE(BLOCK_DEVICE)) return '-';
  sector[0] = letter << 24;
  transfer_sector(writes, 0, sector);
  return sector[0] >> 24;
}

void _start(void) {
  prepare_board();
  for (uint8_t letter = exchange(false, 0);;) {
    uint8_t key = take_key();
    if (key == 0) {
      await_tick();
      continue;
    }
    if (key >= 'a' && key <= 'z') letter = key;
    if (key == '=' || key == '!') exchange(true, letter);
    if (key == '!') power_off();
    print_finding("<", letter);
    print_finding(" ", exchange(false, 0));
    print(">\r\n");
  }
}
