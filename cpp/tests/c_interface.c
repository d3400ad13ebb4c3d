/* The C interface, as a caller sees it. This is built as C99, and as C++17 without exceptions. */
#include <caltol/caltol.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#if defined(__cplusplus) && !defined(_MSC_VER) && __cplusplus != 201703L
#error "linking caltol::c has changed the language standard"
#endif

static int passed, failed;

static void check(int holds, const char* expression, int line) {
  if (!holds) printf("line %d: not true: %s (%s)\n", line, expression, caltol_last_error());
  ++*(holds ? &passed : &failed);
}

#define CHECK(expression) check(expression, #expression, __LINE__)

static const double values[10] = {3, 1, 4, 10, 5, 9, 2, 6, 8, 7};
static caltol_samples samples;
static caltol_request request;
static caltol_result found[2];

static void start(void) {
  memset(&samples, 0, sizeof samples);
  samples.struct_size = sizeof samples;
  samples.doubles = values;
  samples.n_values = 10;
  caltol_default_request(&request, sizeof request);
}

static int32_t fit(void) {
  return caltol_tolerance_limits(&samples, &request, found, sizeof found[0]);
}

/* The factors are those of ISO 16269-6 and of Student's t, and the share is 0.05 to the 1/10. */
static void published_figures(void) {
  const double sd = sqrt(82.5 / 9);
  start();
  request.method = "normal";
  request.side = CALTOL_UPPER;
  CHECK(fit() == CALTOL_OK && caltol_last_error()[0] == '\0');
  CHECK(fabs((found[0].upper - 5.5) / sd - 2.911) < 1e-3 && isinf(found[0].lower));
  CHECK(found[0].n == 10 && (found[0].notes & CALTOL_NOTE_EXTRAPOLATED) != 0);
  CHECK(caltol_prediction_limits(&samples, &request, found, sizeof found[0]) == CALTOL_OK);
  CHECK(fabs((found[0].upper - 5.5) / sd / sqrt(1.1) - 1.8331) < 1e-4);
  request.method = "wilks";
  CHECK(caltol_shares(&samples, &request, -INFINITY, 11, found, sizeof found[0]) == CALTOL_OK);
  CHECK(fabs(found[0].share - pow(0.05, 0.1)) < 1e-9);
}

static void a_bad_sample_costs_only_itself(void) {
  static const size_t offsets[3] = {0, 3, 10};
  float floats[10];
  for (int i = 0; i < 10; ++i) floats[i] = i == 1 ? NAN : (float)values[i];
  start();
  samples.doubles = NULL;
  samples.floats = floats;
  samples.n_samples = 2;
  samples.offsets = offsets;
  CHECK(fit() == CALTOL_HAS_NAN && strstr(caltol_last_error(), "sample 0") != NULL);
  CHECK(found[0].status == CALTOL_HAS_NAN && isnan(found[0].upper));
  CHECK(found[1].status == CALTOL_OK && found[1].n == 7 && found[1].upper > 10);
  request.omit_nan = 1;
  CHECK(fit() == CALTOL_OK && found[0].n == 2);
}

static void is_refused_for(const char* word) {
  found[0].upper = 1;
  CHECK(fit() == CALTOL_BAD_ARGUMENT && strstr(caltol_last_error(), word) != NULL);
  CHECK(found[0].status == CALTOL_BAD_ARGUMENT && isnan(found[0].upper));
  start();
}

static void bad_arguments_are_named(void) {
  start();
  request.content = 95;
  is_refused_for("content");
  request.method = "Normal";
  is_refused_for("young-mathew");
  request.side = 3;
  is_refused_for("request.side");
  request.future = 2;
  is_refused_for("caltol_prediction_limits");
  request.struct_size = 0;
  is_refused_for("struct_size");
  samples.doubles = NULL;
  is_refused_for("doubles or floats");
  samples.offsets = &samples.n_values;
  is_refused_for("n_samples must be set");
  samples.n_samples = 2;
  CHECK(caltol_tolerance_limits(&samples, &request, found, sizeof found) == CALTOL_BAD_ARGUMENT);
  CHECK(caltol_tolerance_limits(NULL, &request, found, sizeof found[0]) == CALTOL_BAD_ARGUMENT);
  CHECK(caltol_tolerance_limits(&samples, &request, NULL, sizeof found[0]) == CALTOL_BAD_ARGUMENT);
  CHECK(caltol_tolerance_limits(&samples, &request, found, 1) == CALTOL_BAD_ARGUMENT);
}

/* A program that was compiled with a later header has larger structs. */
static void structs_can_grow(void) {
  struct {
    caltol_request known;
    double later;
  } grown;
  struct {
    caltol_result known;
    double later;
  } results[2];
  start();
  samples.n_samples = 2;
  caltol_default_request((caltol_request*)&grown, sizeof grown);
  CHECK(caltol_tolerance_limits(&samples, &grown.known, (caltol_result*)results,
                                sizeof results[0]) == CALTOL_OK);
  CHECK(fit() == CALTOL_OK && results[1].known.upper == found[1].upper && results[1].later == 0);
  grown.later = 1;
  CHECK(caltol_tolerance_limits(&samples, &grown.known, found, sizeof found[0]) ==
        CALTOL_BAD_ARGUMENT);
}

static void codes_have_their_texts(void) {
  CHECK(strstr(caltol_status_text(CALTOL_ONE_LOT), "one lot") != NULL);
  CHECK(strstr(caltol_note_text(CALTOL_NOTE_FEW_LOTS), "5 lots") != NULL);
  CHECK(caltol_status_text(-1)[0] == '\0' && caltol_note_text(3)[0] == '\0');
  CHECK(strchr(caltol_version(), '.') != NULL);
}

int main(void) {
  published_figures();
  a_bad_sample_costs_only_itself();
  bad_arguments_are_named();
  structs_can_grow();
  codes_have_their_texts();
  printf("the C interface: %d passed, %d failed\n", passed, failed);
  return failed > 0;
}
