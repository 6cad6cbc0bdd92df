/* Three numerical kernels whose answers are known, repeated as often as the argument says. Prints their means. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ORDER = 24 };

/* Read afresh each time, so that the compiler cannot compute a kernel just once. */
static volatile int steps = 2000;

/* The midpoint rule on 4 / (1 + x^2). */
static double pi(void) {
  int count = steps;
  double sum = 0, width = 1.0 / count;
  for (int i = 0; i < count; i++) {
    double x = (i + 0.5) * width;
    sum += 4 / (1 + x * x);
  }
  return sum * width;
}

/* An ellipse whose major semi-axis is 1, and whose energy is therefore -1/2, followed by the leapfrog method. */
static double orbit_energy(void) {
  const double tick = 0.004;
  double x = 1, y = 0, vx = 0.28, vy = 0.96;
  for (int left = steps; left > 0; left--) {
    x += vx * tick / 2, y += vy * tick / 2;
    double square = x * x + y * y, pull = tick / (square * sqrt(square));
    vx -= x * pull, vy -= y * pull;
    x += vx * tick / 2, y += vy * tick / 2;
  }
  return (vx * vx + vy * vy) / 2 - 1 / sqrt(x * x + y * y);
}

/* Gaussian elimination of a system whose solution is 1, 2 ... 24. */
static double solution_sum(void) {
  static double rows[ORDER][ORDER + 1];
  double sum = 0;
  for (int i = 0; i < ORDER; i++) {
    rows[i][ORDER] = 0;
    for (int j = 0; j < ORDER; j++) {
      rows[i][j] = 1.0 / (1 + i + j) + (i == j);
      rows[i][ORDER] += rows[i][j] * (j + 1);
    }
  }
  for (int pivot = 0; pivot < ORDER; pivot++) {
    for (int i = 0; i < ORDER; i++) {
      if (i == pivot) continue;
      double factor = rows[i][pivot] / rows[pivot][pivot];
      for (int j = pivot; j <= ORDER; j++) rows[i][j] -= factor * rows[pivot][j];
    }
  }
  for (int i = 0; i < ORDER; i++) sum += rows[i][ORDER] / rows[i][i];
  return sum;
}

int main(int count, char **arguments) {
  int turns = count > 1 ? atoi(arguments[1]) : 1;
  double area = 0, energy = 0, sum = 0;
  for (int turn = 0; turn < turns; turn++) area += pi(), energy += orbit_energy(), sum += solution_sum();
  printf("pi %.7f, energy %.3f, sum %.6f\n", area / turns, energy / turns, sum / turns);
}
