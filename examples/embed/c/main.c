/* Reads numbers from standard input, and prints their 95%/95% tolerance interval and its notes. */
#include <caltol/caltol.h>
#include <stdio.h>

enum { MOST_VALUES = 100000 };

int main(void) {
  static double values[MOST_VALUES + 1];
  size_t n = 0;
  while (n <= MOST_VALUES && scanf("%lf", &values[n]) == 1) ++n;
  if (n > MOST_VALUES || !feof(stdin)) {
    fprintf(stderr, "the input must be at most %d numbers, and nothing else\n", MOST_VALUES);
    return 2;
  }

  const caltol_samples sample = {.struct_size = sizeof sample, .doubles = values, .n_values = n};
  caltol_request request;
  caltol_default_request(&request, sizeof request);
  caltol_result found;
  if (caltol_tolerance_limits(&sample, &request, &found, sizeof(caltol_result)) != CALTOL_OK) {
    fprintf(stderr, "%s\n", caltol_last_error());
    return 2;
  }
  printf("%.17g %.17g\n", found.lower, found.upper);
  for (uint64_t note = 1; note != 0; note <<= 1) {
    if (found.notes & note) printf("Note: %s\n", caltol_note_text(note));
  }
  return 0;
}
