/* Sets the system clock when the real-time clock jumps, as it does when a snapshot is loaded or a pause ends.
 * It sleeps on an alarm a few seconds ahead, which a jump sets off at once. A date set by hand stands until a jump. */
#include <fcntl.h>
#include <linux/rtc.h>
#include <poll.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

/* Both clocks are read in whole seconds, so their difference wobbles by one. */
enum { ALARM_SECONDS = 5, WOBBLE_SECONDS = 1 };

static int rtc;

static bool read_rtc(time_t *date) {
  struct tm fields = {0};
  if (ioctl(rtc, RTC_RD_TIME, &fields) != 0) return false;
  *date = timegm(&fields);
  return true;
}

static time_t uptime(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec;
}

/* The time-out serves a clock that has no alarm, and a jump backwards. */
static void sleep_until(time_t date) {
  struct tm fields;
  gmtime_r(&date, &fields);
  struct rtc_wkalrm alarm = {
      .enabled = 1,
      .time = {fields.tm_sec, fields.tm_min, fields.tm_hour, fields.tm_mday, fields.tm_mon, fields.tm_year, 0, 0, 0},
  };
  ioctl(rtc, RTC_WKALM_SET, &alarm);
  struct pollfd ringing = {.fd = rtc, .events = POLLIN};
  unsigned long events;
  if (poll(&ringing, 1, (ALARM_SECONDS + 1) * 1000) > 0) read(rtc, &events, sizeof events);
}

int main(void) {
  time_t date;
  rtc = open("/dev/rtc0", O_RDONLY);
  if (!read_rtc(&date)) return EXIT_FAILURE;
  for (time_t boot_date = date - uptime();;) {
    sleep_until(date + ALARM_SECONDS);
    if (!read_rtc(&date)) return EXIT_FAILURE;
    if (llabs(date - uptime() - boot_date) <= WOBBLE_SECONDS) continue;
    boot_date = date - uptime();
    clock_settime(CLOCK_REALTIME, &(struct timespec){.tv_sec = date});
  }
}
