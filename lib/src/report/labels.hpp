// The phrases that several reports share.
#pragma once

#include <edgetune/verify.hpp>

#include <string>

namespace edgetune::detail {

/// Says so where the weights were sampled.
std::string weights_label(const std::string& name, bool sampled);
std::string curvature_label(const Curvature& curvature);
/// "greedy groups", or the method of a mixing matrix.
std::string grouping_label(const Contender& contender);
/// With a ~ before an estimate.
std::string worst_label(double iterations, bool is_estimate);
/// ", 5% of messages lost", or nothing.
std::string loss_label(double loss, const std::vector<LinkLoss>& listed);
/// "a relative error of 1e-06", or the same of the residuals, or else a `bound` that is not 0.
std::string goal_label(double tolerance, bool by_residuals, double bound);
/// "the relative error after 10 iterations", or the same of the residuals.
std::string budget_label(int budget, bool by_residuals);
std::string error_label(double error);

std::string limit_line(int diameter);
/// Empty unless penalties that tune themselves take at most a quarter more than the design.
std::string self_tuning_line(double adaptive_iterations, double iterations);

/// The warning that goes with a matched tree.
std::string idle_links_line(int idle, bool is_hypergraph);

}  // namespace edgetune::detail
