#include "store/weight_files.hpp"

#include "network/weighting.hpp"
#include "problem/problem_weights.hpp"
#include "store/output_file.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

using Writer = std::string (*)(const NetworkData&, const Weighting&);

Writer writer_for(const std::filesystem::path& path, bool for_problem) {
  const std::string extension = extension_of(path.string());
  if (extension == "json" || (extension.empty() && is_stream(path))) return design_json;
  if (extension == "csv") return weights_csv;
  if (for_problem)
    refuse("cannot write {}: a design for a problem must end in .json or .csv", path.string());
  if (extension == "mtx") return penalties_matrix_market;
  if (extension == "graphml") return bipartite_graphml;
  refuse("cannot write {}: its name must end in .json, .csv, .mtx or .graphml", path.string());
}

Weighting parse_unchecked(const Source& source, const NetworkData& network) {
  const std::string extension = extension_of(source.name);
  if (extension == "mtx" || extension == "graphml") {
    refuse("{}: weights are read from .json and .csv files; .{} is only written", source.name,
           extension);
  }
  const bool is_json = extension == "json" || trim(source.text).starts_with('{');
  Weighting weighting = (is_json ? parse_design_json : parse_weights_csv)(source, network);
  weighting.name = std::filesystem::path(source.name).filename().string();
  return weighting;
}

/// A network can check the groups and weights, but knows nothing of variables.
void validate_on_network(const Weighting& weighting, const NetworkData& network) {
  if (weighting.shared.empty()) return validate(weighting, network);
  validate_values(weighting);
  Weighting bare = weighting;
  bare.shared.clear();
  bare.by_member.clear();
  validate(bare, network);
  for (int j = 0; j < count(weighting.shared); ++j) {
    const auto& [variables, metric] = weighting.shared[j];
    if (variables.empty()) refuse("group {} must name its variables, or come with its problem", j);
    validate_metric(metric, count(variables), fmt::format("group {}", j));
  }
  for (int k = 0; k < count(weighting.by_member); ++k) {
    const auto& [variables, metric] = weighting.by_member[k];
    if (variables.empty())
      refuse("incidence {} must name its variables, or come with its problem", k);
    validate_metric(metric, count(variables), fmt::format("incidence {}", k));
  }
}

void write_checked(const std::filesystem::path& path, const NetworkData& nodes,
                   const Weighting& weighting) {
  if (!weighting.gamma || !weighting.theta) refuse("a weights file needs gamma and theta");
  write_file(path, writer_for(path, !weighting.shared.empty())(nodes, weighting));
}

}  // namespace

void require_weights_extension(const std::filesystem::path& path, bool for_problem) {
  writer_for(path, for_problem);
}

Weighting parse_weights(const Source& source, const NetworkData& network) {
  require_connected(network);
  Weighting weighting = parse_unchecked(source, network);
  try {
    validate_on_network(weighting, network);
  } catch (const InputError& error) {
    refuse("{} does not fit the network: {}", source.name, error.what());
  }
  return weighting;
}

Weighting parse_weights(const Source& source, const ProblemData& problem) {
  Weighting weighting = parse_unchecked(source, problem.nodes);
  try {
    bind(problem, weighting);
  } catch (const InputError& error) {
    refuse("{} does not fit the problem: {}", source.name, error.what());
  }
  return weighting;
}

}  // namespace detail

using namespace detail;

Weighting read_weights(const std::filesystem::path& path, const Network& network) {
  return parse_weights(load_source(path), NetworkData::of(network));
}

Weighting read_weights(const std::filesystem::path& path, const ConsensusProblem& problem) {
  return parse_weights(load_source(path), ProblemData::of(problem));
}

void write_weights(const std::filesystem::path& path, const Network& network,
                   const Weighting& weighting) {
  validate_on_network(weighting, NetworkData::of(network));
  write_checked(path, NetworkData::of(network), weighting);
}

void write_weights(const std::filesystem::path& path, const ConsensusProblem& problem,
                   const Weighting& weighting) {
  const ProblemData& data = ProblemData::of(problem);
  write_checked(path, data.nodes, with_named_variables(data, weighting));
}

}  // namespace edgetune
