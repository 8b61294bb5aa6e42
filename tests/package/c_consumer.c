/* Goes through the problems and reports of the C interface, their failures too. */
#include <edgetune/edgetune.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

#define CHECK(condition)                                                 \
  if (!(condition)) {                                                    \
    printf("line %d failed: %s\n", __LINE__, edgetune_message(context)); \
    return 1;                                                            \
  }
#define OK(call) CHECK((call) == EDGETUNE_OK)

/* (x - target)^2 / 2, for a target of node + instance. It fails once `calls` runs out. */
static edgetune_status step(int node, int instance, const double* penalty, const double* linear,
                            int is_new, double* x, void* calls) {
  (void)is_new;
  x[0] = (node + instance - linear[0]) / (1 + penalty[0]);
  return --*(long*)calls > 0 ? EDGETUNE_OK : EDGETUNE_NUMERICAL_FAILURE;
}

/* The weights stay with the members as they were written. */
static int rate_own_scaling(edgetune_context* context) {
  const int offsets[] = {0, 4, 6};
  const int members[] = {4, 2, 1, 3, 1, 0};
  const double squares[] = {1, 4, 9, 16, 25, 36};
  edgetune_network* network = NULL;
  edgetune_weights* given = NULL;
  double rate = 0;
  OK(edgetune_network_from_weighted_groups(context, 5, 2, offsets, members, squares, &network));
  OK(edgetune_make_weights(context, network, "given", &given));
  OK(edgetune_rate(context, given));
  OK(edgetune_figure(context, given, "paper_rate", &rate));
  CHECK(fabs(rate - 0.984969) < 1e-6);
  edgetune_weights_free(given);
  edgetune_network_free(network);
  return 0;
}

int main(void) {
  edgetune_context* context = edgetune_context_new();
  edgetune_problem* problem = NULL;
  edgetune_weights* design = NULL;
  edgetune_weights* fastest = NULL;
  edgetune_report* report = NULL;
  edgetune_network* network = NULL;
  const char* const t[] = {"t"};
  const int zero[] = {0};
  const double one[] = {1};
  const double pulls[] = {-4, -10};
  const double three[] = {3};
  const edgetune_matrix identity = {1, zero, zero, one};
  const edgetune_node nodes[] = {
      {.name = "a", .variable_count = 1, .variables = t, .P = identity, .q = pulls},
      {.name = "b", .variable_count = 1, .variables = t, .P = identity}};
  const edgetune_node instances[4] = {[2] = {.q = pulls + 1}};
  const char* text = NULL;
  double value = 0;
  long calls = 1L << 30;
  int size = 0;

  OK(edgetune_set_number(context, "threads", 1));
  OK(edgetune_problem_from_quadratics(context, 2, nodes, 2, instances, &problem));
  OK(edgetune_design_problem(context, problem, &design));
  CHECK(edgetune_variable_count(design, 0) == 1 &&
        strcmp(edgetune_variable(design, 0, 0), "t") == 0);
  CHECK(edgetune_metric(design, 1, &size) == NULL && size == 0);
  OK(edgetune_set_number(context, "instance", 1));
  OK(edgetune_solve(context, design, problem, &report));
  OK(edgetune_report_numbers(context, report, "solution", 1, &value));
  CHECK(fabs(value - 5) < 1e-5);
  OK(edgetune_report_size(context, report, "node_values", &size));
  CHECK(size == 2 && edgetune_report_numbers(context, report, "node_values", 1, &value) != 0);
  CHECK(edgetune_report_text(context, report, "colour", &text) == EDGETUNE_BAD_INPUT);
  edgetune_report_free(report);
  edgetune_problem_free(problem);

  OK(edgetune_problem_from_solver(context, 2, nodes, 2, "diagonal", step, &calls, &problem));
  OK(edgetune_solve(context, design, problem, &report));
  OK(edgetune_report_numbers(context, report, "solution", 1, &value));
  CHECK(fabs(value - 1.5) < 1e-5);
  edgetune_report_free(report);
  OK(edgetune_set_weights(context, 1, &design));
  OK(edgetune_verify_problem(context, problem, &report));
  OK(edgetune_report_text(context, report, "contenders/1/name", &text));
  CHECK(strcmp(text, "one rho") == 0);
  OK(edgetune_fastest(context, report, &fastest));
  edgetune_report_free(report);
  calls = 10;
  CHECK(edgetune_verify_problem(context, problem, &report) == EDGETUNE_NUMERICAL_FAILURE);

  OK(edgetune_reset(context));
  OK(edgetune_generate(context, "path", 1, three, &network));
  CHECK(edgetune_edge_count(network) == 2 && edgetune_ends(network)[3] == 2);
  edgetune_network_free(network);
  if (rate_own_scaling(context) != 0) return 1;
  edgetune_weights_free(fastest);
  edgetune_weights_free(design);
  edgetune_problem_free(problem);
  edgetune_context_free(context);
  return 0;
}
