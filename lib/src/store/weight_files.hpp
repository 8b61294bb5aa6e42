// The files of docs/weight-files.md. Numbers are written with the fewest digits that read back
// exactly. The writers take a valid weighting with gamma and theta.
#pragma once

#include <edgetune/weights.hpp>

#include "problem/problem_data.hpp"
#include "text/source.hpp"

namespace edgetune::detail {

std::string design_json(const NetworkData& network, const Weighting& weighting);
std::string weights_csv(const NetworkData& network, const Weighting& weighting);
std::string penalties_matrix_market(const NetworkData& network, const Weighting& weighting);
std::string bipartite_graphml(const NetworkData& network, const Weighting& weighting);

Weighting parse_design_json(const Source& source, const NetworkData& network);
Weighting parse_weights_csv(const Source& source, const NetworkData& network);

/// A design file with nothing to check it against. `nodes` has its names, and no links.
struct LoneDesign {
  NetworkData nodes;
  Weighting weighting;
};

LoneDesign parse_lone_design(const Source& source);

/// Either of the two, checked against the network or the problem.
Weighting parse_weights(const Source& source, const NetworkData& network);
Weighting parse_weights(const Source& source, const ProblemData& problem);

/// Refuses a path whose extension names no format that we write.
void require_weights_extension(const std::filesystem::path& path, bool for_problem);

void require_mixing_extension(const std::filesystem::path& path);

}  // namespace edgetune::detail
