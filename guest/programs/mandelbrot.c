/* A Mandelbrot explorer for the framebuffer. It computes in long double, the 68881's own 80-bit format. */
#include <fcntl.h>
#include <linux/fb.h>
#include <linux/input.h>
#include <linux/kd.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <termios.h>
#include <unistd.h>

enum { MAX_SOURCES = 8, COARSEST_BLOCK = 16, PALETTE_SIZE = 96, FIRST_LIMIT = 96, LIMIT_PER_ZOOM = 24 };
enum { FARTHEST_ZOOM = -1, DEEPEST_ZOOM = 52 }; /* Past this, neighbouring pixels round to one number. */
enum { ESCAPE = 27, FOR_EVER = -1 };

static struct fb_var_screeninfo mode;
static uint32_t *pixels;
static int width, height, stride;
static uint32_t palette[PALETTE_SIZE];

/* Standard input first, then the event devices. */
static struct pollfd sources[MAX_SOURCES] = {{.fd = STDIN_FILENO, .events = POLLIN}};
static int source_count = 1;
static int pointer_x, pointer_y;

static const struct view {
  long double re, im;
  int zoom;
} HOME = {-0.65L, 0, 0};
static struct view view;
static bool view_changed;
static volatile sig_atomic_t quitting;

static long double pixel_size(void) { return ldexpl(2.6L / height, -view.zoom); }

static bool open_display(void) {
  struct fb_fix_screeninfo memory;
  int display = open("/dev/fb0", O_RDWR);
  if (ioctl(display, FBIOGET_VSCREENINFO, &mode) != 0 || ioctl(display, FBIOGET_FSCREENINFO, &memory) != 0) return false;
  width = mode.xres, height = mode.yres, stride = memory.line_length / sizeof *pixels;
  pointer_x = width / 2, pointer_y = height / 2;
  pixels = mmap(NULL, memory.smem_len, PROT_READ | PROT_WRITE, MAP_SHARED, display, 0);
  return mode.bits_per_pixel == 32 && pixels != MAP_FAILED;
}

static void open_event_devices(void) {
  for (char path[32]; source_count < MAX_SOURCES; source_count++) {
    snprintf(path, sizeof path, "/dev/input/event%d", source_count - 1);
    int device = open(path, O_RDONLY);
    if (device < 0) return;
    ioctl(device, EVIOCGRAB, 1); /* Or the keys would also reach the shell behind the picture. */
    sources[source_count] = (struct pollfd){.fd = device, .events = POLLIN};
  }
}

static uint32_t wave(int step, double phase) { return 127.5 * (1 - cos(2 * M_PI * step / PALETTE_SIZE + phase)); }

static void mix_palette(void) {
  for (int i = 0; i < PALETTE_SIZE; i++) {
    palette[i] = wave(i, -0.2) << mode.red.offset | wave(i, 0.3) << mode.green.offset | wave(i, 0.9) << mode.blue.offset;
  }
}

/* The cardioid and the great bulb never escape, and would take most of the time. */
static bool is_in_main_body(long double re, long double im) {
  long double shifted = re - 0.25L, q = shifted * shifted + im * im;
  return q * (q + shifted) <= im * im / 4 || (re + 1) * (re + 1) + im * im <= 0.0625L;
}

static uint32_t colour_at(long double re, long double im, int limit) {
  if (is_in_main_body(re, im)) return 0;
  long double x = re, y = im;
  for (int turn = 0; turn < limit; turn++) {
    long double xx = x * x, yy = y * y;
    if (xx + yy > 4) return palette[turn * 2 % PALETTE_SIZE];
    y = (x + x) * y + im;
    x = xx - yy + re;
  }
  return 0;
}

static void fill_block(int left, int top, int size, uint32_t colour) {
  for (int y = top; y < top + size && y < height; y++) {
    for (int x = left; x < left + size && x < width; x++) pixels[y * stride + x] = colour;
  }
}

static void draw_row(int y, int block) {
  long double size = pixel_size(), im = view.im - (y - height / 2) * size;
  bool refines = block < COARSEST_BLOCK && y % (2 * block) == 0; /* Then every other block is right already. */
  for (int x = refines ? block : 0; x < width; x += refines ? 2 * block : block) {
    fill_block(x, y, block, colour_at(view.re + (x - width / 2) * size, im, FIRST_LIMIT + LIMIT_PER_ZOOM * view.zoom));
  }
}

static void pan(int right, int down) {
  view.re += right * pixel_size();
  view.im -= down * pixel_size();
  view_changed = true;
}

/* The point under the pointer stays where it is. */
static void zoom(int steps) {
  if (view.zoom + steps < FARTHEST_ZOOM || view.zoom + steps > DEEPEST_ZOOM) return;
  pan(pointer_x - width / 2, pointer_y - height / 2);
  view.zoom += steps;
  pan(width / 2 - pointer_x, height / 2 - pointer_y);
}

static void press(int key) {
  switch (key) {
    case BTN_LEFT: case BTN_GEAR_UP: case KEY_PAGEUP: zoom(1); break;
    case BTN_RIGHT: case BTN_GEAR_DOWN: case KEY_PAGEDOWN: zoom(-1); break;
    case KEY_LEFT: pan(-width / 4, 0); break;
    case KEY_RIGHT: pan(width / 4, 0); break;
    case KEY_UP: pan(0, -height / 4); break;
    case KEY_DOWN: pan(0, height / 4); break;
    case KEY_HOME: view = HOME, view_changed = true; break;
    case KEY_ESC: case KEY_Q: quitting = true; break;
  }
}

static int to_pixels(int device, const struct input_event *event, int extent) {
  struct input_absinfo axis;
  if (ioctl(device, EVIOCGABS(event->code), &axis) != 0) return extent / 2;
  return (long long)(event->value - axis.minimum) * extent / (axis.maximum - axis.minimum + 1);
}

static bool read_event(int device) {
  struct input_event event;
  if (read(device, &event, sizeof event) != sizeof event) return false;
  if (event.type == EV_KEY && event.value != 0) press(event.code);
  if (event.type == EV_REL && event.code == REL_WHEEL) zoom(event.value > 0 ? 1 : -1);
  if (event.type == EV_ABS && event.code == ABS_X) pointer_x = to_pixels(device, &event, width);
  if (event.type == EV_ABS && event.code == ABS_Y) pointer_y = to_pixels(device, &event, height);
  return true;
}

static bool read_character(int terminal) {
  char character;
  if (read(terminal, &character, 1) != 1) return false;
  if (character == 'q' || character == ESCAPE) quitting = true;
  return true;
}

static void take_input(int milliseconds) {
  for (; !quitting && poll(sources, source_count, milliseconds) > 0; milliseconds = 0) {
    for (int i = 0; i < source_count; i++) {
      if (sources[i].revents && !(i == 0 ? read_character : read_event)(sources[i].fd)) sources[i].fd = -1;
    }
  }
}

/* Coarse blocks first, so that a click shows its result at once. */
static void draw(void) {
  view_changed = false;
  for (int block = COARSEST_BLOCK; block >= 1; block /= 2) {
    for (int y = 0; y < height; y += block) {
      draw_row(y, block);
      take_input(0);
      if (view_changed || quitting) return;
    }
  }
}

static void quit(int signal_number) { quitting = signal_number; }

static void explore(void) {
  view = HOME, view_changed = true;
  while (!quitting) view_changed ? draw() : take_input(FOR_EVER);
}

int main(void) {
  if (!open_display()) {
    fprintf(stderr, "mandelbrot: this machine has no 32-bit display at /dev/fb0\n");
    return EXIT_FAILURE;
  }
  puts("Left click zooms in, right click out; the arrows move; Home starts again; Esc quits.");
  fflush(stdout);
  signal(SIGINT, quit), signal(SIGTERM, quit), signal(SIGHUP, quit), signal(SIGTSTP, SIG_IGN);
  mix_palette();
  open_event_devices();

  struct termios original, unbuffered;
  bool on_terminal = tcgetattr(STDIN_FILENO, &original) == 0;
  unbuffered = original;
  unbuffered.c_lflag &= ~(ICANON | ECHO);
  if (on_terminal) tcsetattr(STDIN_FILENO, TCSANOW, &unbuffered);
  int console = open("/dev/tty0", O_RDWR | O_NOCTTY);
  ioctl(console, KDSETMODE, KD_GRAPHICS);

  explore();

  fill_block(0, 0, width > height ? width : height, 0); /* The console redraws only whole character cells. */
  ioctl(console, KDSETMODE, KD_TEXT);
  if (on_terminal) tcsetattr(STDIN_FILENO, TCSANOW, &original);
  return EXIT_SUCCESS;
}
