#include <edgetune/verify.hpp>

#include <array>

#include "network/generators.hpp"
#include "verify/race.hpp"

namespace edgetune {
namespace {

struct PaperRow {
  std::string_view name;
  std::string_view weights;
  std::string_view grouping;
  Tuning tuning;
};

constexpr std::array<PaperRow, 8> paper_rows{{
    {"DADMM", "uniform", "edges", Tuning::plain},
    {"WDADMM", "betweenness", "edges", Tuning::plain},
    {"HADMM", "uniform", "greedy", Tuning::plain},
    {"WHADMM", "betweenness", "greedy", Tuning::plain},
    {"iterations", "iterations", "edges", Tuning::plain},
    {"iterations", "iterations", "greedy", Tuning::plain},
    {"iterations", "iterations", "edges", Tuning::relaxed},
    {"iterations", "iterations", "greedy", Tuning::relaxed},
}};

std::vector<Contender> papers_selection(const std::vector<Contender>& all) {
  std::vector<Contender> selected;
  for (const auto& [name, weights, grouping, tuning] : paper_rows) {
    for (const Contender& entry : all) {
      if (entry.name != weights || entry.grouping != grouping || entry.tuning != tuning) continue;
      selected.push_back(entry);
      selected.back().name = name;
    }
  }
  return selected;
}

}  // namespace

std::vector<Experiment> reproduce(int runs, const Control& control) {
  std::vector<Experiment> experiments;
  for (const int path_links : {2, 4}) {
    for (const int nodes : {21, 41, 61}) {
      const Network network = detail::two_cluster_graph(nodes, path_links);
      Race race = detail::race_weights(network, {.objectives = {Objective::iterations},
                                                 .groupings = {Grouping::edges, Grouping::greedy},
                                                 .runs = runs,
                                                 .control = control});
      race.contenders = papers_selection(race.contenders);
      experiments.push_back({nodes, path_links, network, std::move(race)});
    }
  }
  return experiments;
}

}  // namespace edgetune
