/* The C interface. Objects are opaque, and options and figures go by name, so that later versions
   can add to them. No exception crosses it: a call that can fail returns a status, and leaves its
   message with the context. Threads may share networks and results, but each needs its own context.
 */
#pragma once

#include <edgetune/agent.h>
#include <edgetune/export.h>
#include <edgetune/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-use-using) */

typedef struct edgetune_context edgetune_context; /* Options, and the last message. */
typedef struct edgetune_network edgetune_network;
typedef struct edgetune_weights edgetune_weights; /* Groups and weights, with their figures. */
typedef struct edgetune_problem edgetune_problem;
typedef struct edgetune_report edgetune_report; /* A result, as the program shows it. */

/* Return 0 to stop the call. It may come from any of the call's threads, but never from two. */
typedef int (*edgetune_progress)(const char* stage, double fraction, void* user);

/* Triplets, counted from 0. A size of 0 leaves the matrix out. */
typedef struct edgetune_matrix {
  int size;
  const int* rows;
  const int* columns;
  const double* values;
} edgetune_matrix;

/* Minimizes x'Px / 2 + q'x over l <= Ax <= u. A null q, l or u is left out. */
typedef struct edgetune_node {
  const char* name;
  int variable_count;
  const char* const* variables;
  edgetune_matrix P;
  const double* q;
  int constraint_count;
  edgetune_matrix A;
  const double* l;
  const double* u;
} edgetune_node;

/* Sets x to the minimizer of the node's cost + x' penalty x / 2 + linear' x, as edgetune::LocalStep
   describes it. Any status but EDGETUNE_OK ends the call, which then returns that status. */
typedef edgetune_status (*edgetune_local_step)(int node, int instance, const double* penalty,
                                               const double* linear, int is_new, double* x,
                                               void* user);

/* NOLINTEND(modernize-use-using) */

/* Null when memory runs out. Every _free function accepts null. */
EDGETUNE_API edgetune_context* edgetune_context_new(void);
EDGETUNE_API void edgetune_context_free(edgetune_context* context);
/* Why the last call with this context failed. It lasts until the next one. */
EDGETUNE_API const char* edgetune_message(const edgetune_context* context);

/* "objective", "grouping", "metric": one word, or for a race several, with commas between them.
   "effort", "rule", "method". "links", which may be "fewest". "format", "columns": for reading.
   "problem": a race's test problem. "target", "node": a regression's columns. */
EDGETUNE_API edgetune_status edgetune_set_text(edgetune_context* context, const char* name,
                                               const char* value);
/* "gamma", "theta", "time_limit", "seed", "threads", "symmetric", "largest_component", "certify",
   "tolerance", "loss", "max_iterations", "runs", "ridge", "instance" (from 0), "areas",
   "instances", "radius", "nearest", "links", "redundant", "lazy", "abs_tol", "no_baselines",
   "budget", "adapt" */
EDGETUNE_API edgetune_status edgetune_set_number(edgetune_context* context, const char* name,
                                                 double value);
/* `size` is 1, or the number of nodes. */
EDGETUNE_API edgetune_status edgetune_set_curvature(edgetune_context* context, int size,
                                                    const double* alpha, const double* beta);
EDGETUNE_API edgetune_status edgetune_read_curvature(edgetune_context* context,
                                                     const edgetune_network* network,
                                                     const char* path);
/* One q a node, for which edgetune_rate gives the exact rate. */
EDGETUNE_API edgetune_status edgetune_set_exact_curvatures(edgetune_context* context, int size,
                                                           const double* q);
/* Copies the weights that a race enters. A design keeps the first, and chooses gamma and theta. */
EDGETUNE_API edgetune_status edgetune_set_weights(edgetune_context* context, int count,
                                                  edgetune_weights* const* weights);
/* Enters a mixing matrix of your own into the races with a "method" that takes one. */
EDGETUNE_API edgetune_status edgetune_read_mixing(edgetune_context* context,
                                                  const edgetune_network* network,
                                                  const char* path);
/* The instances on which a design or a race for a problem reports. Null takes them away again. */
EDGETUNE_API edgetune_status edgetune_set_test(edgetune_context* context,
                                               const edgetune_problem* test);
/* Puts every option back to its default. */
EDGETUNE_API edgetune_status edgetune_reset(edgetune_context* context);
EDGETUNE_API edgetune_status edgetune_set_progress(edgetune_context* context,
                                                   edgetune_progress progress, void* user);

EDGETUNE_API edgetune_status edgetune_read_network(edgetune_context* context, const char* path,
                                                   edgetune_network** network);
EDGETUNE_API edgetune_status edgetune_write_network(edgetune_context* context,
                                                    const edgetune_network* network,
                                                    const char* path);
/* Link e joins ends[2e] and ends[2e + 1]. `weights` may be null. */
EDGETUNE_API edgetune_status edgetune_network_from_edges(edgetune_context* context, int node_count,
                                                         int edge_count, const int* ends,
                                                         const double* weights,
                                                         edgetune_network** network);
/* Group j has members[offsets[j]] up to, but not, members[offsets[j + 1]]. Weights then list
 * each group's members in rising order. */
EDGETUNE_API edgetune_status edgetune_network_from_groups(edgetune_context* context, int node_count,
                                                          int group_count, const int* offsets,
                                                          const int* members,
                                                          edgetune_network** network);
/* The same, where members[k] has the "given" weight weights[k]. */
EDGETUNE_API edgetune_status edgetune_network_from_weighted_groups(
    edgetune_context* context, int node_count, int group_count, const int* offsets,
    const int* members, const double* weights, edgetune_network** network);
EDGETUNE_API edgetune_status edgetune_generate(edgetune_context* context, const char* family,
                                               int size_count, const double* sizes,
                                               edgetune_network** network);
/* 0 for a hypergraph. The ends are as in edgetune_network_from_edges, and belong to `network`. */
EDGETUNE_API int edgetune_edge_count(const edgetune_network* network);
EDGETUNE_API const int* edgetune_ends(const edgetune_network* network);
EDGETUNE_API int edgetune_node_count(const edgetune_network* network);
/* It lasts until the next call with this context. */
EDGETUNE_API edgetune_status edgetune_node_name(edgetune_context* context,
                                                const edgetune_network* network, int node,
                                                const char** name);
EDGETUNE_API void edgetune_network_free(edgetune_network* network);

/* It holds to a gamma and a theta that are set. A design that the callback or the clock stopped is
 * still EDGETUNE_OK: see edgetune_outcome. */
EDGETUNE_API edgetune_status edgetune_design(edgetune_context* context,
                                             const edgetune_network* network,
                                             edgetune_weights** weights);
/* "uniform", "betweenness", "betweenness-max" or "given" */
EDGETUNE_API edgetune_status edgetune_make_weights(edgetune_context* context,
                                                   const edgetune_network* network,
                                                   const char* heuristic,
                                                   edgetune_weights** weights);
EDGETUNE_API edgetune_status edgetune_read_weights(edgetune_context* context,
                                                   const edgetune_network* network,
                                                   const char* path, edgetune_weights** weights);
EDGETUNE_API edgetune_status edgetune_write_weights(edgetune_context* context,
                                                    const edgetune_network* network,
                                                    const edgetune_weights* weights,
                                                    const char* path);
EDGETUNE_API void edgetune_weights_free(edgetune_weights* weights);

/* The arrays belong to `weights`. Incidence k, with offsets[j] <= k < offsets[j + 1], joins node
   members[k] to group j, and its penalty is gamma * values[k]. A group without a centre has -1. */
EDGETUNE_API int edgetune_group_count(const edgetune_weights* weights);
EDGETUNE_API const int* edgetune_offsets(const edgetune_weights* weights);
EDGETUNE_API const int* edgetune_members(const edgetune_weights* weights);
EDGETUNE_API const int* edgetune_centers(const edgetune_weights* weights);
EDGETUNE_API const double* edgetune_values(const edgetune_weights* weights);
/* Copies one weight an incidence, and forgets the figures. */
EDGETUNE_API edgetune_status edgetune_set_values(edgetune_context* context,
                                                 edgetune_weights* weights, const double* values);

/* Computes the figures of these weights, at the context's gamma and theta, else their own, else the
   paper's gamma and 1/2. The weights then keep those two. */
EDGETUNE_API edgetune_status edgetune_rate(edgetune_context* context, edgetune_weights* weights);
/* By the names in edgetune::Design, such as "gamma" or "certified_rate". NaN if not computed. */
EDGETUNE_API edgetune_status edgetune_figure(edgetune_context* context,
                                             const edgetune_weights* weights, const char* name,
                                             double* value);
/* For a design: "converged", "effort_limit", "time_limit", "interrupted" or
   "numerical_failure". Otherwise empty. */
EDGETUNE_API const char* edgetune_outcome(const edgetune_weights* weights);
/* "ratio", "bound", "connectivity" or "paper_rate". `gradient` has one place an incidence, or is
 * null. */
EDGETUNE_API edgetune_status edgetune_evaluate(edgetune_context* context,
                                               const edgetune_weights* weights, const char* name,
                                               double* value, double* gradient);

/* Problems ---------------------------------------------------------------------------------------
 */

EDGETUNE_API edgetune_status edgetune_read_problem(edgetune_context* context, const char* path,
                                                   edgetune_problem** problem);
EDGETUNE_API edgetune_status edgetune_write_problem(edgetune_context* context,
                                                    const edgetune_problem* problem,
                                                    const char* path);
/* `instances` has node_count entries for each instance, in the order of `nodes`. Only the fields
   that they do not leave out are read, and replace the node's. With instance_count 0 it may be
   null. */
EDGETUNE_API edgetune_status edgetune_problem_from_quadratics(
    edgetune_context* context, int node_count, const edgetune_node* nodes, int instance_count,
    const edgetune_node* instances, edgetune_problem** problem);
/* Only the nodes' names and variables are read. `metric` is the richest that `step` takes. */
EDGETUNE_API edgetune_status edgetune_problem_from_solver(edgetune_context* context, int node_count,
                                                          const edgetune_node* nodes,
                                                          int instance_count, const char* metric,
                                                          edgetune_local_step step, void* user,
                                                          edgetune_problem** problem);
EDGETUNE_API edgetune_status edgetune_opf_problem(edgetune_context* context,
                                                  const char* matpower_case,
                                                  edgetune_problem** problem);
EDGETUNE_API edgetune_status edgetune_regression_problem(edgetune_context* context,
                                                         const edgetune_network* network,
                                                         const char* table,
                                                         edgetune_problem** problem);
/* A new problem, whose nodes talk only along the network's links. */
EDGETUNE_API edgetune_status edgetune_problem_over(edgetune_context* context,
                                                   const edgetune_problem* problem,
                                                   const edgetune_network* network,
                                                   edgetune_problem** result);
EDGETUNE_API void edgetune_problem_free(edgetune_problem* problem);

/* In place of "loss", the link between the nodes sources[k] and targets[k] loses the share
   losses[k]. The other two read that from a table. */
EDGETUNE_API edgetune_status edgetune_set_loss(edgetune_context* context, int size,
                                               const int* sources, const int* targets,
                                               const double* losses);
EDGETUNE_API edgetune_status edgetune_read_loss(edgetune_context* context,
                                                const edgetune_network* network, const char* path);
EDGETUNE_API edgetune_status edgetune_read_problem_loss(edgetune_context* context,
                                                        const edgetune_problem* problem,
                                                        const char* path);

/* A solve runs with the links between the nodes sources[k] and targets[k] failed. */
EDGETUNE_API edgetune_status edgetune_set_without(edgetune_context* context, int size,
                                                  const int* sources, const int* targets);

/* For a warm start: variables[k] starts from the last value of sources[k]. */
EDGETUNE_API edgetune_status edgetune_set_shift(edgetune_context* context, int size,
                                                const char* const* variables,
                                                const char* const* sources);
/* Where edgetune_solve starts: an earlier report's "state/values" and "state/multipliers". Null
   values clear it. */
EDGETUNE_API edgetune_status edgetune_set_state(edgetune_context* context, int value_count,
                                                const double* values, int multiplier_count,
                                                const double* multipliers);

/* These four are the calls above, for a problem in place of a network. */
EDGETUNE_API edgetune_status edgetune_design_problem(edgetune_context* context,
                                                     const edgetune_problem* problem,
                                                     edgetune_weights** weights);
EDGETUNE_API edgetune_status edgetune_make_problem_weights(edgetune_context* context,
                                                           const edgetune_problem* problem,
                                                           const char* heuristic,
                                                           edgetune_weights** weights);
EDGETUNE_API edgetune_status edgetune_read_problem_weights(edgetune_context* context,
                                                           const edgetune_problem* problem,
                                                           const char* path,
                                                           edgetune_weights** weights);
EDGETUNE_API edgetune_status edgetune_write_problem_weights(edgetune_context* context,
                                                            const edgetune_problem* problem,
                                                            const edgetune_weights* weights,
                                                            const char* path);

/* How many variables the group shares, and their names. 0 and null for a network's weights. */
EDGETUNE_API int edgetune_variable_count(const edgetune_weights* weights, int group);
EDGETUNE_API const char* edgetune_variable(const edgetune_weights* weights, int group, int index);
/* The group's metric: `size` is 0 for the identity, its variable count for a diagonal, and the
   square of that for a matrix. The penalty on its incidence k is gamma * values[k] * metric. */
EDGETUNE_API const double* edgetune_metric(const edgetune_weights* weights, int group, int* size);
/* The same three for one incidence, which under the metric "member" or the grouping "coordinator"
   has variables and a metric of its own. Otherwise they give its group's. */
EDGETUNE_API int edgetune_member_variable_count(const edgetune_weights* weights, int incidence);
EDGETUNE_API const char* edgetune_member_variable(const edgetune_weights* weights, int incidence,
                                                  int index);
EDGETUNE_API const double* edgetune_member_metric(const edgetune_weights* weights, int incidence,
                                                  int* size);

/* Each fills a handle of agent.h, with the options that are set there. The first takes a .json
   design file. */
EDGETUNE_API edgetune_status edgetune_agent_from_design(edgetune_agent* agent, const char* path,
                                                        const char* node);
EDGETUNE_API edgetune_status edgetune_agent_from_weights(edgetune_agent* agent,
                                                         const edgetune_network* network,
                                                         const edgetune_weights* weights,
                                                         const char* node);
EDGETUNE_API edgetune_status edgetune_agent_from_problem_weights(edgetune_agent* agent,
                                                                 const edgetune_problem* problem,
                                                                 const edgetune_weights* weights,
                                                                 const char* node);

/* Jobs that give a report ------------------------------------------------------------------------
 */

/* What was read, with its notes. */
EDGETUNE_API edgetune_status edgetune_info(edgetune_context* context,
                                           const edgetune_network* network,
                                           edgetune_report** report);
EDGETUNE_API edgetune_status edgetune_problem_info(edgetune_context* context,
                                                   const edgetune_problem* problem,
                                                   edgetune_report** report);
EDGETUNE_API edgetune_status edgetune_verify(edgetune_context* context,
                                             const edgetune_network* network,
                                             edgetune_report** report);
EDGETUNE_API edgetune_status edgetune_verify_problem(edgetune_context* context,
                                                     const edgetune_problem* problem,
                                                     edgetune_report** report);
/* The report also has "errors" and "node_values". Running out of iterations is its "status". */
EDGETUNE_API edgetune_status edgetune_solve(edgetune_context* context,
                                            const edgetune_weights* weights,
                                            const edgetune_problem* problem,
                                            edgetune_report** report);
/* f_i(x) = (q[i] / 2) |x - b_i|^2, where b has a row of `dimension` for each node. */
EDGETUNE_API edgetune_status edgetune_solve_averaging(edgetune_context* context,
                                                      const edgetune_weights* weights,
                                                      int dimension, const double* q,
                                                      const double* b, edgetune_report** report);
/* The report also has the matrix: "weights", in the order of edgetune_ends, and "diagonal". It is
   written to `path` too, unless that is null. */
EDGETUNE_API edgetune_status edgetune_mix(edgetune_context* context,
                                          const edgetune_network* network, const char* path,
                                          edgetune_report** report);
EDGETUNE_API edgetune_status edgetune_reproduce(edgetune_context* context,
                                                edgetune_report** report);
/* For a design, with its baselines. */
EDGETUNE_API edgetune_status edgetune_design_report(edgetune_context* context,
                                                    const edgetune_weights* design,
                                                    edgetune_report** report);
/* For a race: the weights, gamma and theta with the fewest iterations. */
EDGETUNE_API edgetune_status edgetune_fastest(edgetune_context* context,
                                              const edgetune_report* race,
                                              edgetune_weights** weights);

/* A key is one of the program's JSON keys, or "notes", or a path such as "contenders/0/iterations".
   `size` is 1 for a single value. */
EDGETUNE_API edgetune_status edgetune_report_size(edgetune_context* context,
                                                  const edgetune_report* report, const char* key,
                                                  int* size);
/* Copies `size` numbers, which must be all that the key has. A figure that is missing is NaN. */
EDGETUNE_API edgetune_status edgetune_report_numbers(edgetune_context* context,
                                                     const edgetune_report* report, const char* key,
                                                     int size, double* values);
/* Also takes "text", "json" and "html", for the whole report, and "svg", "csv", "tex" and "trace".
   It lasts until the next call with this context. */
EDGETUNE_API edgetune_status edgetune_report_text(edgetune_context* context,
                                                  const edgetune_report* report, const char* key,
                                                  const char** text);
EDGETUNE_API void edgetune_report_free(edgetune_report* report);

#ifdef __cplusplus
}
#endif
