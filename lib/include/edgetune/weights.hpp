// An incidence k = (i, j) says that node i is in group j. Every list of weights, penalties or
// derivatives has one number an incidence, in the order of Groups::members. The paper's scaling
// matrix is S = diag(sqrt(w)), and a solver's penalty on incidence k is gamma * w[k].
#pragma once

#include <edgetune/control.hpp>
#include <edgetune/curvature.hpp>
#include <edgetune/metric.hpp>
#include <edgetune/network.hpp>

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace edgetune {

/// The sets of nodes that average with each other.
struct Groups {
  static constexpr int no_center = -1;

  int node_count = 0;
  std::vector<int> offsets{0};  ///< Group j has the incidences offsets[j] <= k < offsets[j + 1].
  std::vector<int> members{};   ///< The node of each incidence.
  std::vector<int> centers{};   ///< For each group, the member that averages, or no_center.

  int size() const { return static_cast<int>(centers.size()); }
  std::span<const int> operator[](int group) const {
    return {members.data() + offsets[group], members.data() + offsets[group + 1]};
  }
  void add(std::span<const int> nodes, int center = no_center) {
    members.insert(members.end(), nodes.begin(), nodes.end());
    offsets.push_back(static_cast<int>(members.size()));
    centers.push_back(center);
  }
  bool operator==(const Groups&) const = default;
};

/// How a graph's links become groups. A hypergraph keeps its own.
enum class Grouping {
  greedy,      ///< Stars around the nodes with the most links, and pairs for the links left over.
  edges,       ///< One pair a link.
  stars,       ///< A star around every node.
  designed,    ///< Stars whose centres and members `design` searches too. It is never slower than
               ///< `greedy`.
  coordinator  ///< For a problem without a network: one group, to which each node brings its shared
               ///< variables.
};

enum class Heuristic { uniform, betweenness, betweenness_max, given };

/// What a baseline or a contender is, whatever its name.
enum class Kind {
  design,
  given,    ///< The user's own weights or mixing matrix.
  uniform,  ///< On a network.
  betweenness,
  untuned,  ///< rho = 1
  one_rho,
  balancing,
  scaled,  ///< One rho, after the variables are equilibrated.
  anderson,
  metropolis,
  max_degree,
  best_constant,
  adaptive,  ///< Penalties that tune themselves,
  grampc,    ///< and three published rules that need no global sum either.
  ada,
  sra
};

/// What the members of a group agree on, in a design for a ConsensusProblem.
struct SharedVariables {
  std::vector<std::string> variables{};  ///< When empty, all that the members have in common.
  /// M_j: nothing for the identity, else its diagonal, or the whole matrix row by row.
  std::vector<double> metric{};
  bool operator==(const SharedVariables&) const = default;
};

/// Weights on groups, with the parameters that came with them, if any.
struct Weighting {
  Groups groups{};
  std::vector<double> weights{};
  std::optional<double> gamma{};
  std::optional<double> theta{};
  OptionalCurvature curvature{};
  std::string name{};    ///< What tables call these weights.
  bool sampled = false;  ///< True for betweenness that was estimated from some of the nodes.
  /// One a group, or one for all groups. Empty for weights that are made for a network alone.
  std::vector<SharedVariables> shared{};
  /// Empty, or one an incidence: those of its group's variables that the member brings, and its own
  /// metric on them, which takes the place of the group's.
  std::vector<SharedVariables> by_member{};
};

EDGETUNE_API Weighting make_weights(const Network& network, Heuristic heuristic,
                                    Grouping grouping = Grouping::greedy,
                                    const Control& control = {});

/// One of a node's terms in the augmented Lagrangian.
struct Penalty {
  int group = 0;
  double value = 0;  ///< gamma * w
};

/// For each node, its penalty in each of its groups. `weighting.gamma` must be set.
EDGETUNE_API std::vector<std::vector<Penalty>> node_penalties(const Weighting& weighting);

/// Reads a .json design file or a .csv weight table, and checks that it fits the network.
EDGETUNE_API Weighting read_weights(const std::filesystem::path& path, const Network& network);

/// Writes .json, .csv, .mtx or .graphml, whole or not at all. gamma and theta must be set.
EDGETUNE_API void write_weights(const std::filesystem::path& path, const Network& network,
                                const Weighting& weighting);

EDGETUNE_API std::string_view to_string(Grouping grouping);
EDGETUNE_API std::string_view to_string(Heuristic heuristic);
EDGETUNE_API std::string_view to_string(Kind kind);
EDGETUNE_API std::string_view to_string(Metric metric);

}  // namespace edgetune
