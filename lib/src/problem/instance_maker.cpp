#include "problem/instance_maker.hpp"

#include <algorithm>

#include "problem/qp/optimality.hpp"

namespace edgetune::detail {
namespace {

constexpr double reference_share = 0.05;  // Of the tolerance, that the solution itself may be off.
constexpr double tilt_share = 0.5;
// A count can jump tenfold where other constraints bind, and a design should have met such cases.
constexpr double widest_spread = 3;

}  // namespace

InstanceMaker::InstanceMaker(const ProblemData& problem, Context& context)
    : problem_(problem),
      holdings_(problem.holdings),
      context_(context),
      equilibration_(holdings_, problem.is_black_box()
                                    ? Units()
                                    : find_units(holdings_, problem.instances, context)),
      coordinates_(problem.is_black_box() ? 0 : holdings_.node_count()) {}

void InstanceMaker::prepare(const Quadratics& nodes) {
  context_.parallel_for(count(nodes), [&](int node) {
    context_.poll();
    auto& known = coordinates_[node];
    if (std::ranges::any_of(known, [&](const auto& one) { return one->fit(nodes[node]); })) return;
    known.push_back(std::make_shared<Coordinates>(nodes[node], holdings_.shared_places(node)));
  });
}

std::shared_ptr<QuadraticInstance> InstanceMaker::condense(const Quadratics& nodes,
                                                           Magnitude magnitude) const {
  std::vector<Condensed> condensed;
  for (int node = 0; node < count(nodes); ++node) {
    const auto fits = [&](const auto& one) { return one->fit(nodes[node]); };
    condensed.emplace_back(nodes[node], holdings_.shared_places(node),
                           *std::ranges::find_if(coordinates_[node], fits), magnitude);
  }
  return std::make_shared<QuadraticInstance>(holdings_, units(), std::move(condensed), magnitude);
}

void InstanceMaker::check_nodes(const std::vector<int>& which) {
  if (problem_.is_black_box()) return;
  context_.begin("checking the nodes");
  for (const int k : which) check_nodes_of(k, equilibration_.apply(problem_.instances[k]));
}

void InstanceMaker::check_nodes_of(int instance, const Quadratics& nodes) {
  prepare(nodes);
  const auto condensed = condense(nodes, magnitude_of(nodes));
  std::vector<const char*> faults(holdings_.node_count());
  context_.parallel_for(count(faults), [&](int node) {
    context_.poll();
    if (condensed->nodes[node].is_infeasible()) {
      faults[node] = "is infeasible alone: no x has l <= A x <= u";
    } else if (condensed->nodes[node].is_unbounded()) {
      faults[node] =
          "is unbounded alone: q falls without end, in a direction that P, A and the other nodes "
          "leave free";
    }
  });
  for (int node = 0; node < count(faults); ++node) {
    if (faults[node] != nullptr) refuse("{} {}", problem_.place_of(node, instance), faults[node]);
  }
}

/// Returns where it finds no cause: the central method may only have stalled.
void InstanceMaker::explain_no_solution(int instance, const CentralSolution& central) const {
  const Quadratics& nodes = equilibrated(instance);
  if (const auto apart =
          central.closest.empty()
              ? std::nullopt
              : find_disagreement(holdings_, nodes, central.magnitude.length, context_)) {
    throw Infeasible(fmt::format(
        "{}: {}is infeasible: the nodes are feasible alone, but not together. At their closest, "
        "'{}' "
        "and '{}' still differ by {:.3g} on '{}'",
        problem_.nodes.origin,
        problem_.instance_count() > 1 ? fmt::format("instance {} ", instance + 1) : "it ",
        problem_.nodes.name_of(apart->low_node), problem_.nodes.name_of(apart->high_node),
        apart->distance * units().variables[apart->variable],
        problem_.variable_names[apart->variable]));
  }
  if (const auto node = find_unbounded_node(holdings_, nodes, context_)) {
    refuse("{} is unbounded alone, and the other nodes do not bound it: q falls without end",
           problem_.place_of(*node, instance));
  }
}

Vector InstanceMaker::shared_values(const Vector& equilibrated) const {
  Vector values = equilibrated;
  for (int v = 0; v < count(values); ++v) values[v] *= units().variables[v];
  return holdings_.on_copies(values);
}

bool InstanceMaker::is_unique(const CentralSolution& central) const {
  if (central.other.empty()) return false;
  const Vector solution = shared_values(central.x);
  Vector difference = shared_values(central.other);
  add_scaled(-1, solution, difference.data());
  return norm(difference) <= accuracy_ * norm(solution);
}

std::shared_ptr<Instance> InstanceMaker::solved_instance(const Quadratics& nodes,
                                                         const CentralSolution& central) const {
  const auto instance = condense(nodes, central.magnitude);
  if (accuracy_ > 0) instance->solution = shared_values(central.x);
  instance->check = OptimalityCheck(holdings_, units().variables, nodes, central);
  return instance;
}

Instances InstanceMaker::given(const std::vector<int>& which, double tolerance) {
  Instances all;
  if (problem_.is_black_box()) {
    for (const int k : which) all.push_back(black_box_instance(holdings_, problem_.black_box, k));
    return all;
  }
  context_.begin("checking the nodes");
  for (const int k : which)
    check_nodes_of(k, equilibrated_[k] = equilibration_.apply(problem_.instances[k]));
  context_.begin("solving centrally");
  accuracy_ = reference_share * tolerance;
  std::vector<CentralSolution> central(which.size());
  context_.parallel_for(count(which), [&](int k) {
    central[k] = solve_centrally(holdings_, equilibrated(which[k]), true, context_);
  });
  for (int k = 0; k < count(which); ++k) {
    if (!central[k].exists()) explain_no_solution(which[k], central[k]);
    if (!is_unique(central[k])) accuracy_ = 0;
  }
  for (int k = 0; k < count(which); ++k) {
    all.push_back(solved_instance(equilibrated(which[k]), central[k]));
    if (accuracy_ > 0) solutions_.push_back(*all.back()->solution);
  }
  return all;
}

std::vector<int> InstanceMaker::distinct() const {
  if (problem_.is_black_box()) return indices(problem_.instance_count());
  std::vector<int> kept;
  for (int k = 0; k < problem_.instance_count(); ++k) {
    const auto is_same = [&](int other) {
      return problem_.instances[other] == problem_.instances[k];
    };
    if (std::ranges::none_of(kept, is_same)) kept.push_back(k);
  }
  return kept;
}

/// A small change of the data can move an ill-conditioned solution far, and such an instance is not
/// like the given ones. This is the factor by which it has gone too far.
double InstanceMaker::excess_shift(const Vector& solution, double spread) const {
  constexpr double least_shift = 0.15;  // Of the solution's size.
  const auto distance = [](Vector a, const Vector& b) {
    add_scaled(-1, b, a.data());
    return norm(a);
  };
  double usual = least_shift * norm(solutions_[0]);
  for (const Vector& other : solutions_) usual = std::max(usual, distance(other, solutions_[0]));
  return distance(solution, solutions_[0]) / (1.5 * std::max(spread, 1.0) * usual);
}

/// Null where even a small variation has no solution.
std::shared_ptr<Instance> InstanceMaker::varied(const std::vector<int>& which, Variation how,
                                                Random random) const {
  constexpr int attempts = 6;
  const double wanted = how.spread;
  std::vector<const Quadratics*> pool;
  pool.reserve(which.size());
  for (const int k : which) pool.push_back(&equilibrated(k));
  for (int attempt = 0; attempt < attempts; ++attempt) {
    const Quadratics nodes = vary(pool, how, random);
    const CentralSolution central = solve_centrally(holdings_, nodes, accuracy_ > 0, context_);
    if (!central.exists() || (accuracy_ > 0 && !is_unique(central))) {
      how.spread /= 2;
      continue;
    }
    if (const double excess = accuracy_ > 0 ? excess_shift(shared_values(central.x), wanted) : 0;
        excess > 1) {
      how.spread /= 2 * excess;
      continue;
    }
    return solved_instance(nodes, central);
  }
  return nullptr;
}

Vector InstanceMaker::tilt(const Vector& gradients, Random random) const {
  Vector by_node(holdings_.variables.size());
  const auto for_each_copy = [&](const auto& visit) {
    for (int node = 0, copy = 0; node < holdings_.node_count(); ++node) {
      for (const int place : holdings_.shared_places(node))
        visit(copy++, holdings_.begin[node] + place);
    }
  };
  for_each_copy(
      [&](int copy, int k) { by_node[k] = tilt_share * gradients[copy] * random.normal(); });
  Vector tilts = scaled(holdings_.on_copies(holdings_.means(by_node)), -1);
  for_each_copy([&](int copy, int k) { tilts[copy] += by_node[k]; });
  return tilts;
}

Instances InstanceMaker::variations(const std::vector<int>& which, int how_many, Reach reach,
                                    Random random, const Vector& gradients) {
  Instances all(how_many);
  context_.parallel_for(how_many, [&](int k) {
    const Variation how = reach == Reach::wide ? Variation{1 + (widest_spread - 1) * k / how_many,
                                                           static_cast<Grain>(k % 3)}
                                               : Variation{1, Grain::whole};
    all[k] = problem_.is_black_box()
                 ? black_box_instance(holdings_, problem_.black_box, which[k % which.size()],
                                      tilt(gradients, random.branch(k)))
                 : varied(which, how, random.branch(k));
  });
  std::erase(all, nullptr);
  return all;
}

}  // namespace edgetune::detail
